import { copyOf } from "../../columns/memory.ts";
import type { Progress } from "../../runtime/job.ts";
import type { Task, TaskContext } from "../../runtime/task.ts";
import { Team } from "../../runtime/team.ts";
import { recordEvaluation } from "../evaluate.ts";
import type { Fit } from "../model.ts";
import { randomBits } from "../random.ts";
import type { TrainingSet } from "../training-set.ts";
import { CHUNK_ROWS } from "../trees/bins.ts";
import type { Forest } from "../trees/forest.ts";
import { Grower, type TreeNode, writeNode } from "../trees/grower.ts";
import { chooseFixedPoint } from "../trees/histogram.ts";
import { seedOf, subsetSize } from "../trees/options.ts";
import { openWorkspace, type SharedWorkspace, type Workspace } from "../trees/workspace.ts";
import { TreeWriter } from "../trees/writer.ts";
import { rounded } from "../wording.ts";
import { chooseHoldout } from "./holdout.ts";
import { createObjective, gradientUnit, type Objective } from "./objective.ts";
import { type GbtSettings, SMALL_TABLE_ROWS } from "./options.ts";

interface BoostInput {
  readonly set: TrainingSet;
  readonly workspace: SharedWorkspace;
  readonly settings: GbtSettings;
  readonly teamState: Int32Array;
}

type Boosted = Pick<Fit, "history" | "recorded"> & { readonly forest: Forest };

/** One pass of boosting, up to its best round. */
interface Pass {
  readonly baseScores: Float64Array;
  readonly trees: TreeNode[];
  readonly loss: number[];
  readonly validationLoss: number[];
  /** The held-out rows' scores, output by output. */
  readonly heldOutScores: Float64Array;
}

/** Early stopping takes a fall in the loss for progress if it is this share of the loss, plus the next of the first. */
const PROGRESS_SHARE = 2e-4;
const PROGRESS_FLOOR = 1e-5;
const MIN_HESSIAN = 1e-3;
const NO_ROWS = new Int32Array(0);

class Booster {
  private readonly set: TrainingSet;
  private readonly settings: GbtSettings;
  private readonly context: TaskContext;
  private readonly space: Workspace;
  private readonly objective: Objective;
  private readonly grower: Grower;
  private readonly computeGradients: (chunks: number) => void;
  private readonly seed: number;

  constructor({ set, workspace, settings }: BoostInput, team: Team, context: TaskContext) {
    this.set = set;
    this.settings = settings;
    this.context = context;
    this.seed = seedOf(settings.seed);
    this.space = openWorkspace(workspace, context.thread);
    this.objective = createObjective(this.space, set, gradientUnit(set));
    this.computeGradients = team.definePhase(this.objective.computeGradients);
    const { unit, largestStep } = this.objective;
    const { l2, learning_rate: learningRate } = settings;
    this.grower = new Grower(this.space, team, {
      l2,
      minRows: settings.min_instances_per_node,
      minHessian: MIN_HESSIAN,
      minGain: settings.min_info_gain / unit / unit,
      inputsPerNode: subsetSize(settings.feature_subset_strategy, this.space.binnings.length),
      rowRate: settings.subsampling_rate,
      gainUnit: unit * unit,
      leafValue: ({ gradient, hessian }) => {
        const step = hessian + l2 > 0 ? -gradient / (hessian + l2) : 0;
        return Math.max(-largestStep, Math.min(largestStep, step)) * learningRate * unit;
      },
    });
  }

  fit(): Boosted {
    const { set, settings, space } = this;
    this.objective.load();
    const heldOut = settings.early_stopping_rounds > 0 ? chooseHoldout(set, this.seed) : NO_ROWS;
    const first = this.boost("training", settings.num_trees, heldOut);
    const isValidated = heldOut.length > 0;
    const recorded = isValidated
      ? recordEvaluation(
          "validation",
          set.outcome,
          Float64Array.from(heldOut, (row) => set.targets[row]),
          first.heldOutScores,
        )
      : recordEvaluation("training", set.outcome, set.targets, this.allScores());
    // In a small table, the held-out rows are worth a second pass that learns from them too.
    const refits = isValidated && set.rows < SMALL_TABLE_ROWS;
    const final = refits ? this.boost("training on all rows", first.trees.length / space.outputs, NO_ROWS) : first;
    const keep = (losses: number[]): Float64Array => copyOf(Float64Array.from(losses));
    const writer = new TreeWriter();
    for (const tree of final.trees) {
      writeNode(writer, tree);
      writer.endTree();
    }
    return {
      forest: { binnings: space.binnings, baseScores: final.baseScores, averages: false, ...writer.take() },
      history: { loss: keep(first.loss), validationLoss: isValidated ? keep(first.validationLoss) : null },
      recorded,
    };
  }

  private boost(activity: string, rounds: number, heldOut: Int32Array): Pass {
    const { space } = this;
    const { rows, outputs, paddedRows } = space;
    space.heldOut.fill(0);
    for (const row of heldOut) space.heldOut[row] = 1;
    const heldOutWeight = heldOut.reduce((sum, row) => sum + space.weights[row], 0);
    const baseScores = this.objective.baseScores();
    for (const [output, base] of baseScores.entries()) space.scores.fill(base, output * paddedRows);
    const heldOutScores = new Float64Array(outputs * heldOut.length);
    const pass: Pass = { baseScores, trees: [], loss: [], validationLoss: [], heldOutScores };
    const meanLoss = (sum: number, weight: number): number =>
      (weight > 0 ? sum / weight : 0) * this.objective.unit ** 2;

    let totals = this.updateGradients();
    const floor = PROGRESS_FLOOR * meanLoss(totals.heldOutLoss, heldOutWeight);
    let best = { round: 0, loss: Infinity };
    for (let round = 1; round <= rounds; round++) {
      const fixedPoint = chooseFixedPoint(rows, totals.squaredGradients, totals.hessians);
      const noise = totals.hessians > 0 ? totals.squaredGradients / totals.hessians : 0;
      for (let output = 0; output < outputs; output++) {
        pass.trees.push(
          this.grower.grow({ output, seed: randomBits(this.seed, pass.trees.length), noise, ...fixedPoint }),
        );
      }
      totals = this.updateGradients();
      const loss = meanLoss(totals.trainingLoss, rows - heldOutWeight);
      const validationLoss = meanLoss(totals.heldOutLoss, heldOutWeight);
      pass.loss.push(loss);
      pass.validationLoss.push(validationLoss);
      const detail = `loss ${rounded(loss)}${heldOut.length > 0 ? `, held-out loss ${rounded(validationLoss)}` : ""}`;
      const progress: Progress = { activity, done: round * outputs, total: rounds * outputs, unit: "trees", detail };
      this.context.emit(progress);
      if (heldOut.length === 0 || validationLoss < best.loss * (1 - PROGRESS_SHARE) - floor) {
        best = { round, loss: validationLoss };
        this.copyScores(heldOut, heldOutScores);
      } else if (round - best.round >= this.settings.early_stopping_rounds) {
        break;
      }
    }
    pass.trees.length = best.round * outputs;
    return pass;
  }

  private updateGradients() {
    const { rows, chunkTotals } = this.space;
    this.computeGradients(Math.ceil(rows / CHUNK_ROWS));
    const sums = [0, 0, 0, 0];
    for (let index = 0; index < chunkTotals.length; index++) sums[index % 4] += chunkTotals[index];
    const [trainingLoss, heldOutLoss, squaredGradients, hessians] = sums;
    return { trainingLoss, heldOutLoss, squaredGradients, hessians };
  }

  private copyScores(rows: Int32Array, copy: Float64Array): void {
    const { scores, outputs, paddedRows } = this.space;
    for (let output = 0, at = 0; output < outputs; output++) {
      for (let index = 0; index < rows.length; index++) copy[at++] = scores[output * paddedRows + rows[index]];
    }
  }

  /** Closes up the padding between the outputs' scores, after which they cannot be trained on. */
  private allScores(): Float64Array {
    const { scores, outputs, rows, paddedRows } = this.space;
    for (let output = 1; output < outputs; output++) {
      scores.copyWithin(output * rows, output * paddedRows, output * paddedRows + rows);
    }
    return scores.subarray(0, outputs * rows);
  }
}

/** Boosts on all threads of the run. Thread 0 emits the progress and gives the result. */
export const boostTask: Task<BoostInput, Boosted | null> = {
  name: "ml.gbt.boost",
  run(input, context) {
    const team = new Team(input.teamState, context);
    const booster = new Booster(input, team, context);
    return team.work(() => booster.fit());
  },
};
