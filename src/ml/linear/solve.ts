import { SqlError, SqlState } from "../../columns/errors.ts";
import { copyOf } from "../../columns/memory.ts";
import type { Job, Progress } from "../../runtime/job.ts";
import type { Task, TaskContext } from "../../runtime/task.ts";
import { createTeamState, Team } from "../../runtime/team.ts";
import { recordEvaluation } from "../evaluate.ts";
import { outputCount } from "../link.ts";
import type { Fit } from "../model.ts";
import type { TrainingSet } from "../training-set.ts";
import { counted, rounded } from "../wording.ts";
import { type Design, entriesPerRow } from "./design.ts";
import { newton, pilotFit } from "./newton.ts";
import { createObjective, type Descent, type Objective } from "./objective.ts";
import type { LinearOptions } from "./options.ts";
import { allocatePassMemory, Passes, type PassMemory } from "./passes.ts";
import { type Problem, poseProblem, predictorOf } from "./problem.ts";
import { quasiNewton } from "./quasi-newton.ts";

const MOST_PARAMETERS = 1 << 23;
const MOST_SCORES = 1 << 28;
/** Newton's method factorises a square matrix of the parameters. */
const MOST_NEWTON_PARAMETERS = 1024;
/** With more entries per row and output, the Hessians cost more than the passes that they save, unless rows are few. */
const MOST_NEWTON_ENTRIES = { regression: 512, classification: 128 };
const CHEAP_HESSIAN_PRODUCTS = 5e8;
/** This many rows for each parameter estimate a Hessian to a few percent. */
const HESSIAN_ROWS_PER_PARAMETER = 1000;
const LARGEST_PILOT_SHARE = 0.125;
/** The sample's own error is larger than what a pilot could gain beyond this. */
const PILOT_TOLERANCE = 1e-3;
/** Smaller changes of the objective are rounding. */
const SMALLEST_TOLERANCE = 1e-14;

interface FitInput {
  readonly set: TrainingSet;
  readonly design: Design;
  readonly options: LinearOptions;
}

interface SolveInput extends FitInput {
  readonly problem: Problem;
  readonly memory: PassMemory;
  readonly teamState: Int32Array;
}

export type Solution = Omit<Fit, "options"> & { readonly hasConverged: boolean };

function checkSize(rows: number, columns: number, outputs: number): void {
  const refuse = (size: string, most: number, hint: string): SqlError =>
    new SqlError(SqlState.programLimitExceeded, `${size} are more than the ${counted(most, "number")} that fit`, {
      hint,
    });
  const classes = outputs > 1 ? ` for each of ${outputs} classes` : "";
  if (columns * outputs > MOST_PARAMETERS) {
    throw refuse(counted(columns, "coefficient") + classes, MOST_PARAMETERS, "Use fewer slots, categories or classes.");
  }
  if (rows * outputs > MOST_SCORES) {
    throw refuse(`the scores of ${counted(rows, "row")}${classes}`, MOST_SCORES, "Train on a sample of the rows.");
  }
}

function suitsNewton(set: TrainingSet, design: Design): boolean {
  const outputs = outputCount(set.outcome);
  const entries = entriesPerRow(design, set.rows) * outputs;
  if ((design.means.length + 1) * outputs > MOST_NEWTON_PARAMETERS) return false;
  return entries <= MOST_NEWTON_ENTRIES[set.outcome.task] || set.rows * entries ** 2 <= CHEAP_HESSIAN_PRODUCTS;
}

export const poseTask: Task<FitInput, Problem> = {
  name: "ml.linear.pose",
  run: ({ set, design, options }) => poseProblem(set, design, options),
};

function startDescent(input: SolveInput, objective: Objective, { checkCancelled }: TaskContext): [string, Descent] {
  const { set, design, options, problem } = input;
  const tolerance = Math.max(options.tol, SMALLEST_TOLERANCE);
  if (!suitsNewton(set, design)) {
    const start = objective.evaluate(problem.start);
    const name = objective.l1.some((penalty) => penalty > 0) ? "OWL-QN" : "L-BFGS";
    return [name, quasiNewton(objective, start, tolerance * start.value)];
  }
  const isQuadratic = set.outcome.task === "regression";
  const share = isQuadratic ? 1 : Math.min(1, (HESSIAN_ROWS_PER_PARAMETER * problem.start.length) / set.rows);
  const settings = { share, isQuadratic, checkCancelled };
  // A sample says too little about rare categories and slots for a pilot.
  const hasPilot = share <= LARGEST_PILOT_SHARE && design.blocks.every((block) => block.kind === "dense");
  const plain = objective.evaluate(problem.start, hasPilot ? share : 1);
  let start = plain;
  if (hasPilot) {
    const guess = pilotFit(objective, plain, { ...settings, negligible: PILOT_TOLERANCE * plain.value });
    const guessed = guess && objective.evaluate(guess);
    start = guessed && guessed.value < plain.value ? guessed : objective.evaluate(problem.start);
  }
  const descent = newton(objective, start, { ...settings, negligible: tolerance * plain.value });
  return [isQuadratic ? "normal equations" : "Newton", descent];
}

function lead(input: SolveInput, objective: Objective, context: TaskContext): Solution {
  const { set, design, options, problem, memory } = input;
  const { labelCentre, labelScale } = problem;
  const isRegression = set.outcome.task === "regression";
  const [solver, descent] = startDescent(input, objective, context);
  const losses: number[] = [];
  let step: ReturnType<Descent["next"]>;
  do {
    step = descent.next();
    const loss = step.value.value * (isRegression ? 2 * labelScale ** 2 : 1);
    const [done, detail] = [losses.push(loss), `loss ${rounded(loss)}`];
    context.emit({
      activity: "training",
      done,
      total: options.max_iter,
      unit: "iterations",
      detail,
    } satisfies Progress);
  } while (!step.done && losses.length < options.max_iter);

  const { scores } = memory;
  if (isRegression) for (let row = 0; row < scores.length; row++) scores[row] = labelCentre + labelScale * scores[row];
  return {
    predictor: predictorOf(design, problem, step.value.parameters, solver),
    history: { loss: copyOf(Float64Array.from(losses)), validationLoss: null },
    recorded: recordEvaluation("training", set.outcome, set.targets, scores),
    hasConverged: step.done === true,
  };
}

/** Thread 0 runs the solver, emits the progress and gives the result. The others help with its passes. */
export const solveTask: Task<SolveInput, Solution | null> = {
  name: "ml.linear.solve",
  run(input, context) {
    const team = new Team(input.teamState, context);
    const passInput = { ...input, ...input.problem };
    const passes = new Passes(passInput, team, context);
    return team.work(() => lead(input, createObjective(passInput, input.problem, passes), context));
  },
};

export async function solve(input: FitInput, job: Job): Promise<Solution> {
  const { set, design } = input;
  checkSize(set.rows, design.means.length, outputCount(set.outcome));
  const [problem] = await job.run(poseTask, input);
  const memory = allocatePassMemory(set, design, suitsNewton(set, design));
  const [solution] = await job.run(
    solveTask,
    { ...input, problem, memory, teamState: createTeamState() },
    {
      threads: Math.min(job.threads, Math.max(memory.gradients.length, memory.grams.length)),
      onMessage: (progress) => job.report(progress as Progress),
    },
  );
  return solution as Solution;
}
