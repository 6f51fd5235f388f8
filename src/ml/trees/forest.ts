import { allocate, copyOf, kindOf, type TypedArray } from "../../columns/memory.ts";
import { type Binning, NULL_BIN } from "./binning.ts";
import type { Split } from "./split.ts";

export const LEAF = -1;
/** The most splits between a root and a leaf, in any model. */
export const DEEPEST_TREE = 100;

/** A node of a tree that has just been grown. */
export interface TreeNode {
  /** What the node adds to a score if it is a leaf. */
  readonly value: number;
  /** The training rows that reached it. */
  readonly cover: number;
  /** In a tree that serves all of several classes: each class that has rows here, followed by its share. */
  readonly shares: readonly number[] | null;
  branch: Branch | null;
  left: TreeNode | null;
  right: TreeNode | null;
}

interface Branch {
  readonly input: number;
  /** For a number, the last bin that goes left. */
  readonly bin: number;
  readonly nullGoesRight: number;
  /** For a category, a bit for each bin, set if it goes right. */
  readonly rightBins: Uint8Array | null;
  readonly gain: number;
}

export function leafOf(value: number, cover: number, shares: TreeNode["shares"]): TreeNode {
  return { value, cover, shares, branch: null, left: null, right: null };
}

/** `sides` is as the search left it. `gainUnit` turns its gain into the units of the loss. */
export function branchOf(split: Split, binning: Binning, sides: Uint8Array, first: number, gainUnit: number): Branch {
  const { bins, edges } = binning;
  const rightBins = edges ? null : new Uint8Array(Math.ceil(bins / 8));
  if (rightBins) for (let bin = 0; bin < bins; bin++) rightBins[bin >> 3] |= sides[first + bin] << (bin & 7);
  return { input: split.input, bin: split.bin, nullGoesRight: sides[first], rightBins, gain: split.gain * gainUnit };
}

/** What all the trees of a forest have in common. */
export interface ForestFrame {
  readonly binnings: readonly Binning[];
  /** One for each output. */
  readonly baseScores: Float64Array;
  /** Whether a score is divided by the number of trees. */
  readonly averages: boolean;
}

/**
 * Trees whose leaves add up to scores. Tree t adds `value` to output `t % baseScores.length`, unless there are shares,
 * which it adds to the outputs of their classes. The arrays from `input` to `cover` have an entry per node, each tree
 * in preorder, so a left child follows its parent.
 */
export interface Forest extends ForestFrame {
  /** The first node of each tree, and then the number of nodes. */
  readonly roots: Int32Array;
  /** The inputs that some node looks at, in ascending order. */
  readonly usedInputs: Int32Array;
  /** A bit for each bin of each split on categories, set if it goes right. */
  readonly categorySets: Uint8Array;
  /** The input that the node looks at, or `LEAF`. */
  readonly input: Int32Array;
  /** For a number, the last bin that goes left. For a category, the first byte of its set in `categorySets`. */
  readonly split: Int32Array;
  readonly nullGoesRight: Uint8Array;
  readonly rightChild: Int32Array;
  readonly value: Float64Array;
  readonly gain: Float64Array;
  readonly cover: Float64Array;
  /** Empty if there are no shares. Otherwise where each node's start in the next two, and then their number. */
  readonly firstShares: Int32Array;
  readonly shareClasses: Uint16Array;
  readonly shares: Float64Array;
}

export const countTrees = ({ roots }: Forest): number => roots.length - 1;
export const hasShares = ({ firstShares }: Forest): boolean => firstShares.length > 0;
/** What the sum of the trees is divided by. */
export const divisorOf = (forest: Forest): number => (forest.averages ? countTrees(forest) : 1);

export function flattenForest(trees: readonly TreeNode[], frame: ForestFrame): Forest {
  let [nodes, setBytes, shareCount] = [0, 0, 0];
  const isUsed = new Uint8Array(frame.binnings.length);
  const measure = ({ shares, branch, left, right }: TreeNode): void => {
    nodes++;
    if (shares) shareCount += shares.length / 2;
    if (!branch) return;
    isUsed[branch.input] = 1;
    setBytes += branch.rightBins?.length ?? 0;
    measure(left as TreeNode);
    measure(right as TreeNode);
  };
  trees.forEach(measure);
  const forest: Forest = {
    ...frame,
    roots: allocate(Int32Array, trees.length + 1),
    usedInputs: copyOf(Int32Array.from(isUsed.keys()).filter((input) => isUsed[input])),
    categorySets: allocate(Uint8Array, setBytes),
    input: allocate(Int32Array, nodes).fill(LEAF),
    split: allocate(Int32Array, nodes),
    nullGoesRight: allocate(Uint8Array, nodes),
    rightChild: allocate(Int32Array, nodes),
    value: allocate(Float64Array, nodes),
    gain: allocate(Float64Array, nodes),
    cover: allocate(Float64Array, nodes),
    firstShares: allocate(Int32Array, shareCount > 0 ? nodes + 1 : 0),
    shareClasses: allocate(Uint16Array, shareCount),
    shares: allocate(Float64Array, shareCount),
  };
  let [nextNode, nextSet, nextShare] = [0, 0, 0];
  const place = ({ value, cover, shares, branch, left, right }: TreeNode): void => {
    const node = nextNode++;
    forest.value[node] = value;
    forest.cover[node] = cover;
    for (let at = 0; shares && at < shares.length; at += 2) {
      forest.shareClasses[nextShare] = shares[at];
      forest.shares[nextShare] = shares[at + 1];
      forest.firstShares[node + 1] = ++nextShare;
    }
    if (!branch) return;
    forest.input[node] = branch.input;
    forest.gain[node] = branch.gain;
    forest.nullGoesRight[node] = branch.nullGoesRight;
    forest.split[node] = branch.rightBins ? nextSet : branch.bin;
    if (branch.rightBins) {
      forest.categorySets.set(branch.rightBins, nextSet);
      nextSet += branch.rightBins.length;
    }
    place(left as TreeNode);
    forest.rightChild[node] = nextNode;
    place(right as TreeNode);
  };
  trees.forEach((tree, index) => {
    place(tree);
    forest.roots[index + 1] = nextNode;
  });
  return forest;
}

/** The arrays of a forest of one tree. */
export type FlatTree = Omit<Forest, keyof ForestFrame>;

export function joinTrees(trees: readonly FlatTree[], frame: ForestFrame): Forest {
  const join = <Name extends keyof FlatTree>(name: Name, spare = 0): FlatTree[Name] => {
    const parts = trees.map((tree): TypedArray => tree[name].subarray(spare));
    const length = parts.reduce((sum, part) => sum + part.length, 0);
    const joined = allocate(kindOf(parts[0]), length > 0 ? spare + length : 0);
    let at = length > 0 ? spare : 0;
    for (const part of parts) {
      joined.set(part as never, at);
      at += part.length;
    }
    return joined as FlatTree[Name];
  };
  const forest: Forest = {
    ...frame,
    roots: join("roots", 1),
    usedInputs: copyOf(Int32Array.from(new Set(join("usedInputs"))).sort()),
    categorySets: join("categorySets"),
    input: join("input"),
    split: join("split"),
    nullGoesRight: join("nullGoesRight"),
    rightChild: join("rightChild"),
    value: join("value"),
    gain: join("gain"),
    cover: join("cover"),
    firstShares: join("firstShares", 1),
    shareClasses: join("shareClasses"),
    shares: join("shares"),
  };
  const { roots, input, split, rightChild, firstShares } = forest;
  let [firstSet, firstShare] = [0, 0];
  for (const [index, tree] of trees.entries()) {
    roots[index + 1] += roots[index];
    for (let node = roots[index]; node < roots[index + 1]; node++) {
      if (firstShare > 0) firstShares[node + 1] += firstShare;
      if (input[node] === LEAF) continue;
      rightChild[node] += roots[index];
      if (!frame.binnings[input[node]].edges) split[node] += firstSet;
    }
    firstSet += tree.categorySets.length;
    firstShare += tree.shares.length;
  }
  return forest;
}

/** What a leaf adds to an output that its tree serves. */
export function valueFor(forest: Forest, node: number, output: number): number {
  if (!hasShares(forest)) return forest.value[node];
  const { firstShares, shareClasses, shares } = forest;
  for (let at = firstShares[node]; at < firstShares[node + 1]; at++) if (shareClasses[at] === output) return shares[at];
  return 0;
}

/** Adds a leaf of the tree numbered `tree` to the scores of a row, which has one every `step` from `first` on. */
export function addLeaf(forest: Forest, tree: number, leaf: number, scores: Float64Array, first: number, step: number) {
  if (!hasShares(forest)) {
    scores[first + step * (tree % forest.baseScores.length)] += forest.value[leaf];
    return;
  }
  const { firstShares, shareClasses, shares } = forest;
  for (let at = firstShares[leaf]; at < firstShares[leaf + 1]; at++)
    scores[first + step * shareClasses[at]] += shares[at];
}

export function goesRight(forest: Forest, node: number, bin: number): boolean {
  const { input, split, nullGoesRight, categorySets, binnings } = forest;
  if (bin === NULL_BIN) return nullGoesRight[node] === 1;
  if (binnings[input[node]].edges) return bin > split[node];
  return ((categorySets[split[node] + (bin >> 3)] >> (bin & 7)) & 1) === 1;
}

/** The leaf that a row reaches from `root`. Its bin of input i is `bins[first + i]`. */
export function findLeaf(forest: Forest, root: number, bins: Uint16Array, first: number): number {
  const { input, rightChild } = forest;
  let node = root;
  while (input[node] !== LEAF) node = goesRight(forest, node, bins[first + input[node]]) ? rightChild[node] : node + 1;
  return node;
}
