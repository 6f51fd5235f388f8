import { allocate, copyOf } from "../../columns/memory.ts";
import { type Binning, NULL_BIN } from "./binning.ts";

/** A node of a tree that has just been grown. */
export interface TreeNode {
  /** What the node adds to a score if it is a leaf. */
  value: number;
  /** The training rows that reached it. */
  cover: number;
  branch: Branch | null;
}

export interface Branch {
  readonly input: number;
  /** For a number, the last bin that goes left. */
  readonly bin: number;
  /** A bit for each bin, set if it goes right. A number needs only NULL's. */
  readonly rightBins: Uint8Array;
  readonly gain: number;
  readonly left: TreeNode;
  readonly right: TreeNode;
}

export const LEAF = -1;

/**
 * Trees whose leaves add up to scores. Tree t adds to output `t % baseScores.length`. The arrays from `input` on have
 * an entry per node, each tree in preorder, so a left child follows its parent.
 */
export interface Forest {
  readonly binnings: readonly Binning[];
  readonly baseScores: Float64Array;
  /** The first node of each tree, and then the number of nodes. */
  readonly roots: Int32Array;
  /** The inputs that some node looks at. */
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
}

export function flattenForest(
  trees: readonly TreeNode[],
  baseScores: Float64Array,
  binnings: readonly Binning[],
): Forest {
  let nodes = 0;
  let setBytes = 0;
  const used = new Set<number>();
  const measure = ({ branch }: TreeNode): void => {
    nodes++;
    if (!branch) return;
    used.add(branch.input);
    if (!binnings[branch.input].edges) setBytes += branch.rightBins.length;
    measure(branch.left);
    measure(branch.right);
  };
  trees.forEach(measure);
  const forest: Forest = {
    binnings,
    baseScores,
    roots: allocate(Int32Array, trees.length + 1),
    usedInputs: copyOf(Int32Array.from(used).sort()),
    categorySets: allocate(Uint8Array, setBytes),
    input: allocate(Int32Array, nodes).fill(LEAF),
    split: allocate(Int32Array, nodes),
    nullGoesRight: allocate(Uint8Array, nodes),
    rightChild: allocate(Int32Array, nodes),
    value: allocate(Float64Array, nodes),
    gain: allocate(Float64Array, nodes),
    cover: allocate(Float64Array, nodes),
  };
  let nextNode = 0;
  let nextSet = 0;
  const place = ({ value, cover, branch }: TreeNode): void => {
    const node = nextNode++;
    forest.value[node] = value;
    forest.cover[node] = cover;
    if (!branch) return;
    forest.input[node] = branch.input;
    forest.gain[node] = branch.gain;
    forest.nullGoesRight[node] = branch.rightBins[0] & 1;
    if (binnings[branch.input].edges) {
      forest.split[node] = branch.bin;
    } else {
      forest.split[node] = nextSet;
      forest.categorySets.set(branch.rightBins, nextSet);
      nextSet += branch.rightBins.length;
    }
    place(branch.left);
    forest.rightChild[node] = nextNode;
    place(branch.right);
  };
  trees.forEach((tree, index) => {
    place(tree);
    forest.roots[index + 1] = nextNode;
  });
  return forest;
}

/** The leaf that a row reaches from `root`. Its bin of input i is `bins[first + i]`. */
export function findLeaf(forest: Forest, root: number, bins: Uint16Array, first: number): number {
  const { input, split, rightChild, nullGoesRight, categorySets, binnings } = forest;
  let node = root;
  while (input[node] !== LEAF) {
    const bin = bins[first + input[node]];
    let goesRight: boolean;
    if (bin === NULL_BIN) goesRight = nullGoesRight[node] === 1;
    else if (binnings[input[node]].edges) goesRight = bin > split[node];
    else goesRight = ((categorySets[split[node] + (bin >> 3)] >> (bin & 7)) & 1) === 1;
    node = goesRight ? rightChild[node] : node + 1;
  }
  return node;
}
