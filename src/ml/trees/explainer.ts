// Exact SHAP values, where a feature that is left out sends a row down both sides of a split, by their covers.
//
// For one leaf and one feature j, let z be the share of rows that the splits on j along the leaf's path let through,
// and o be 1 if the explained row passes them all and otherwise 0. Shapley's weights are Beta integrals, so the leaf
// gives feature i its value times the integral from 0 to 1 of (o_i - z_i) Π_{j≠i} (z_j + (o_j - z_j) t). Take a leaf of
// value 8 behind a split on a that let half of the rows through and one on b that let a quarter, and a row that passes
// both: a gets 8 ∫ 1/2 (1/4 + 3t/4) = 2.5 and b gets 8 ∫ 3/4 (1/2 + t/2) = 4.5, which lead from the mean 1 to 8.
//
// The polynomials are kept as their values at the points of a quadrature that is exact for them. The product over all
// features is built on the way down. On the way up, each edge has the sum of that over the leaves below it, divides its
// feature's factor out, and takes back what an earlier edge of the same feature will credit for those leaves.
import { type Allocator, scratch } from "../../columns/memory.ts";
import type { Explanation } from "../family.ts";
import { roundUp } from "./arena.ts";
import { BinnedBatch } from "./binned-batch.ts";
import { widthOf } from "./binning.ts";
import { countTrees, divisorOf, type Forest, hasShares, LEAF, valueFor } from "./forest.ts";
import type { InputReader } from "./inputs.ts";
import { pointerTo } from "./kernels.ts";
import { gaussLegendre } from "./quadrature.ts";

/** Rows that go through a tree together. Their polynomials along one path should fit in the cache. */
const BLOCK_ROWS = 128;
const FOLLOWS = 2;

/** Which feature each input belongs to. */
interface Players {
  readonly featureOf: Int32Array;
  readonly features: number;
}

interface Survey {
  readonly depth: number;
  /** For each tree, the points that its paths need. It is even, since the kernels take two at a time. */
  readonly points: Uint8Array;
  /** For each output, the score when every feature is left out. */
  readonly means: Float64Array;
}

function survey(forest: Forest, { featureOf, features }: Players): Survey {
  const { roots, input, rightChild, cover, baseScores, firstShares, shareClasses, shares } = forest;
  const means = baseScores.slice();
  const uses = new Int32Array(features);
  let depth = 0;
  /** Gives the most features on any path through the node. */
  const visit = (tree: number, node: number, level: number, onPath: number): number => {
    if (input[node] === LEAF) {
      // A tree that drew no rows is one leaf.
      const share = level === 0 ? 1 : cover[node] / cover[roots[tree]];
      if (!hasShares(forest)) means[tree % means.length] += share * forest.value[node];
      else
        for (let at = firstShares[node]; at < firstShares[node + 1]; at++)
          means[shareClasses[at]] += share * shares[at];
      depth = Math.max(depth, level);
      return onPath;
    }
    const feature = featureOf[input[node]];
    const below = onPath + Number(uses[feature]++ === 0);
    const most = Math.max(visit(tree, node + 1, level + 1, below), visit(tree, rightChild[node], level + 1, below));
    uses[feature]--;
    return most;
  };
  const points = Uint8Array.from(roots.subarray(0, -1), (root, tree) => roundUp(visit(tree, root, 0, 0) / 2, 2));
  return { depth, points, means };
}

function layOut({ depth, points }: Survey, features: number, take: Allocator) {
  const mostPoints = points.reduce((most, count) => Math.max(most, count), 0);
  const polynomials = (count: number): number => pointerTo(take(Float64Array, count * mostPoints));
  const rootProducts = take(Float64Array, BLOCK_ROWS * mostPoints);
  const rootStates = take(Uint8Array, BLOCK_ROWS);
  return {
    rows: take(Int32Array, BLOCK_ROWS),
    rule: take(Float64Array, 2 * mostPoints),
    /** Feature by feature. */
    credits: take(Float64Array, features * BLOCK_ROWS),
    rootProducts,
    rootStates,
    /** For the node at each depth of the current path, and the edge that leads to it. */
    levels: Array.from({ length: depth + 1 }, (_, level) => ({
      products: level === 0 ? pointerTo(rootProducts) : polynomials(BLOCK_ROWS),
      states: pointerTo(level === 0 ? rootStates : take(Uint8Array, BLOCK_ROWS)),
      sums: polynomials(BLOCK_ROWS),
      table: polynomials(6),
      rowSides: pointerTo(take(Uint8Array, BLOCK_ROWS)),
    })),
  };
}

export class ForestExplainer {
  private readonly forest: Forest;
  private readonly players: Players;
  private readonly survey: Survey;
  private readonly rules: Float64Array[] = [];
  /** For each feature, the depth that its last edge on the current path leads to, or 0. */
  private readonly lastLevels: Int32Array;
  /** For each depth, the share z of the feature whose edge leads to it. */
  private readonly pathShares: Float64Array;
  private batch!: BinnedBatch<ReturnType<typeof layOut>>;
  private capacity = -1;
  // The block in hand.
  private count = 0;
  private output = 0;
  private pointBytes = 0;

  constructor(forest: Forest, players: Players) {
    this.forest = forest;
    this.players = players;
    this.survey = survey(forest, players);
    this.lastLevels = new Int32Array(players.features);
    this.pathShares = new Float64Array(this.survey.depth + 1).fill(1);
  }

  explain(read: InputReader, outputs: Int32Array): Explanation {
    const { features } = this.players;
    const { means } = this.survey;
    const divisor = divisorOf(this.forest);
    if (this.capacity < outputs.length) {
      this.capacity = outputs.length;
      this.batch = new BinnedBatch(this.forest, this.capacity, (take) => layOut(this.survey, features, take));
    }
    this.batch.load(read, outputs.length);
    const { rows, credits, rootProducts, rootStates } = this.batch.own;
    rootProducts.fill(1);
    rootStates.fill(FOLLOWS);
    const base = scratch(Float64Array, outputs.length);
    const contributions = scratch(Float64Array, outputs.length * features);
    const order = Int32Array.from(outputs.keys()).sort((a, b) => outputs[a] - outputs[b]);
    for (let next = 0; next < order.length; ) {
      const output = outputs[order[next]];
      let count = 0;
      while (count < BLOCK_ROWS && outputs[order[next]] === output) rows[count++] = order[next++];
      this.creditBlock(output, count);
      for (let index = 0; index < count; index++) {
        base[rows[index]] = means[output] / divisor;
        for (let feature = 0; feature < features; feature++) {
          contributions[rows[index] * features + feature] = credits[feature * BLOCK_ROWS + index] / divisor;
        }
      }
    }
    return { base, contributions };
  }

  private creditBlock(output: number, count: number): void {
    const { forest, rules } = this;
    const { rule, credits } = this.batch.own;
    this.output = output;
    this.count = count;
    credits.fill(0);
    const [first, step] = hasShares(forest) ? [0, 1] : [output, forest.baseScores.length];
    for (let tree = first; tree < countTrees(forest); tree += step) {
      const points = this.survey.points[tree];
      if (points === 0) continue;
      rules[points] ??= gaussLegendre(points);
      rule.set(rules[points]);
      this.pointBytes = points * Float64Array.BYTES_PER_ELEMENT;
      this.visit(forest.roots[tree], 0);
    }
  }

  /** Credits the edges below a split, and leaves their sums in its level. False if all its leaves are 0. */
  private visit(node: number, depth: number): boolean {
    const { forest, batch, count, pointBytes, lastLevels, pathShares } = this;
    const { input, cover } = forest;
    const { kernels, own } = batch;
    const level = own.levels[depth];
    const { states, table, products, sums } = own.levels[depth + 1];
    const feature = this.players.featureOf[input[node]];
    const earlier = lastLevels[feature];
    const credits = pointerTo(own.credits, feature * BLOCK_ROWS);
    const width = widthOf(forest.binnings[input[node]]);
    const column = batch.columns[input[node]];
    kernels.readSides(pointerTo(own.rows), count, column, width, batch.loadSides(node), level.rowSides);
    lastLevels[feature] = depth + 1;
    let hasSums = false;
    for (let side = 0; side < 2; side++) {
      const child = side === 0 ? node + 1 : forest.rightChild[node];
      const isLeaf = input[child] === LEAF;
      const scale = isLeaf ? valueFor(forest, child, this.output) : 1;
      if (scale === 0) continue;
      pathShares[depth + 1] = (pathShares[earlier] * cover[child]) / cover[node];
      kernels.tabulateEdge(pointerTo(own.rule), pointBytes, pathShares[earlier], pathShares[depth + 1], table);
      kernels.markFollowers(count, level.rowSides, side, own.levels[earlier].states, states);
      kernels.descendEdge(count, pointBytes, table, states, level.products, products);
      if (!isLeaf && !this.visit(child, depth + 1)) continue;
      const below = isLeaf ? products : sums;
      kernels.ascendEdge(count, pointBytes, table, states, below, scale, level.sums, hasSums, credits);
      hasSums = true;
    }
    lastLevels[feature] = earlier;
    return hasSums;
  }
}
