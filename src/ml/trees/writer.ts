// Puts trees into flat arrays.
import { allocate, copyOf, grown, kindOf, type TypedArray } from "../../columns/memory.ts";
import type { Binning } from "./binning.ts";
import { type FlatTrees, type Forest, type ForestFrame, LEAF } from "./forest.ts";
import type { Split } from "./split.ts";

/** How a node parts its rows. */
export interface Branch {
  readonly input: number;
  /** For a number, the last bin that goes left. */
  readonly bin: number;
  readonly nullGoesRight: number;
  /** For a category, a bit for each bin, set if it goes right. */
  readonly rightBins: Uint8Array | null;
  readonly gain: number;
}

/** `sides` is as the search left it. `gainUnit` turns its gain into the units of the loss. */
export function branchOf(split: Split, binning: Binning, sides: Uint8Array, first: number, gainUnit: number): Branch {
  const { bins, edges } = binning;
  const rightBins = edges ? null : new Uint8Array(Math.ceil(bins / 8));
  if (rightBins) for (let bin = 0; bin < bins; bin++) rightBins[bin >> 3] |= sides[first + bin] << (bin & 7);
  return { input: split.input, bin: split.bin, nullGoesRight: sides[first], rightBins, gain: split.gain * gainUnit };
}

/** Takes nodes in preorder. Each field is that of `FlatTrees`, with room to spare. */
export class TreeWriter {
  private nodes = 0;
  private setBytes = 0;
  private shareCount = 0;
  private roots = [0];
  private readonly usedInputs = new Set<number>();
  private categorySets = new Uint8Array(0);
  private input = new Int32Array(0);
  private split = new Int32Array(0);
  private nullGoesRight = new Uint8Array(0);
  private rightChild = new Int32Array(0);
  private value = new Float64Array(0);
  private gain = new Float64Array(0);
  private cover = new Float64Array(0);
  private firstShares = new Int32Array(1);
  private shareClasses = new Uint16Array(0);
  private shares = new Float64Array(0);

  /** Adds a leaf, and gives its number. */
  addNode(value: number, cover: number): number {
    const node = this.nodes++;
    if (node === this.input.length) this.makeRoom();
    this.input[node] = LEAF;
    this.split[node] = this.nullGoesRight[node] = this.rightChild[node] = this.gain[node] = 0;
    this.value[node] = value;
    this.cover[node] = cover;
    return node;
  }

  /** For the last node. */
  addShare(output: number, share: number): void {
    const at = this.shareCount++;
    this.shareClasses = grown(this.shareClasses, at + 1);
    this.shares = grown(this.shares, at + 1);
    this.shareClasses[at] = output;
    this.shares[at] = share;
    this.firstShares[this.nodes] = at + 1;
  }

  /** Splits the last node. Its left subtree is to follow. */
  addBranch({ input, bin, nullGoesRight, rightBins, gain }: Branch): void {
    const node = this.nodes - 1;
    this.usedInputs.add(input);
    this.input[node] = input;
    this.split[node] = rightBins ? this.setBytes : bin;
    this.nullGoesRight[node] = nullGoesRight;
    this.gain[node] = gain;
    if (!rightBins) return;
    this.categorySets = grown(this.categorySets, this.setBytes + rightBins.length);
    this.categorySets.set(rightBins, this.setBytes);
    this.setBytes += rightBins.length;
  }

  /** The right subtree of `node` is to follow. */
  turnRight(node: number): void {
    this.rightChild[node] = this.nodes;
  }

  endTree(): void {
    this.roots.push(this.nodes);
  }

  /** Gives the trees so far, and starts anew. */
  take(): FlatTrees {
    const { nodes, shareCount } = this;
    const first = <T extends TypedArray>(array: T, length: number): T => copyOf(array.subarray(0, length) as T);
    const trees: FlatTrees = {
      roots: copyOf(Int32Array.from(this.roots)),
      usedInputs: copyOf(Int32Array.from(this.usedInputs).sort()),
      categorySets: first(this.categorySets, this.setBytes),
      input: first(this.input, nodes),
      split: first(this.split, nodes),
      nullGoesRight: first(this.nullGoesRight, nodes),
      rightChild: first(this.rightChild, nodes),
      value: first(this.value, nodes),
      gain: first(this.gain, nodes),
      cover: first(this.cover, nodes),
      firstShares: first(this.firstShares, shareCount > 0 ? nodes + 1 : 0),
      shareClasses: first(this.shareClasses, shareCount),
      shares: first(this.shares, shareCount),
    };
    this.nodes = this.setBytes = this.shareCount = 0;
    this.roots = [0];
    this.usedInputs.clear();
    return trees;
  }

  private makeRoom(): void {
    const { nodes } = this;
    this.input = grown(this.input, nodes);
    this.split = grown(this.split, nodes);
    this.nullGoesRight = grown(this.nullGoesRight, nodes);
    this.rightChild = grown(this.rightChild, nodes);
    this.value = grown(this.value, nodes);
    this.gain = grown(this.gain, nodes);
    this.cover = grown(this.cover, nodes);
    this.firstShares = grown(this.firstShares, this.input.length + 1);
  }
}

/** Each of `trees` is one tree. */
export function joinTrees(trees: readonly FlatTrees[], frame: ForestFrame): Forest {
  const join = <Name extends keyof FlatTrees>(name: Name, spare = 0): FlatTrees[Name] => {
    const parts = trees.map((tree): TypedArray => tree[name].subarray(spare));
    const length = parts.reduce((sum, part) => sum + part.length, 0);
    const joined = allocate(kindOf(parts[0]), length > 0 ? spare + length : 0);
    let at = length > 0 ? spare : 0;
    for (const part of parts) {
      joined.set(part as never, at);
      at += part.length;
    }
    return joined as FlatTrees[Name];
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
