import { vectorOf } from "../../../columns/build.ts";
import { concat } from "../../../columns/concat.ts";
import { gather } from "../../../columns/gather.ts";
import { type Allocator, copyOf } from "../../../columns/memory.ts";
import { bytesVector, dictionaryVector, type Vector, withNulls } from "../../../columns/vector.ts";
import { Damage } from "../faults.ts";
import { Encoding } from "../metadata.ts";
import { toVector } from "./convert.ts";
import { type ValueDecoder, valueDecoder } from "./encodings.ts";
import { HybridDecoder } from "./hybrid.ts";
import type { Page } from "./pages.ts";
import type { Leaf } from "./schema.ts";
import type { ChunkContext, Workspace } from "./workspace.ts";

/** Moves the first `count` numbers to the rows that are not NULL, from the back. A NULL gets that of a neighbour. */
function spreadInPlace(numbers: Int32Array, count: number, nulls: Uint8Array): void {
  for (let row = nulls.length - 1, from = count - 1; from >= 0 && from < row; row--) {
    numbers[row] = numbers[from];
    from += nulls[row] - 1;
  }
}

/** The same values with a NULL wherever `nulls` has one. There is at least one value. */
function spread(vector: Vector, nulls: Uint8Array, allocator: Allocator): Vector {
  if (vector.encoding === "utf8" || vector.encoding === "binary") {
    const offsets = allocator(Int32Array, nulls.length + 1);
    for (let row = 0, from = 0; row < nulls.length; row++) {
      from += 1 - nulls[row];
      offsets[row + 1] = vector.offsets[from];
    }
    return bytesVector(vector.encoding, offsets, vector.bytes, nulls);
  }
  const rows = allocator(Int32Array, nulls.length);
  // A NULL takes the value of a neighbour, which needs no branch.
  for (let row = 0, from = 0, last = vector.length - 1; row < nulls.length; row++) {
    rows[row] = Math.min(from, last);
    from += 1 - nulls[row];
  }
  const spaced = gather(vector, rows, allocator);
  return spaced.nulls ? spaced : withNulls(spaced, nulls);
}

/** Collects a chunk's values from its pages, a group of rows at a time. A dictionary is converted only once. */
export class LeafValues {
  private readonly leaf: Leaf;
  private readonly allocator: Allocator;
  private readonly lasting: Allocator;
  private readonly workspace: Workspace;
  private dictionary?: Vector;
  private decoder?: { page: Page; decode: HybridDecoder | ValueDecoder };
  /** The values so far are those of `pieces`, and then those of the first `codeCount` codes. */
  private pieces: Vector[] = [];
  private codes: Int32Array = new Int32Array(0);
  private codeCount = 0;

  constructor(leaf: Leaf, { allocator, transient, workspace }: ChunkContext) {
    this.leaf = leaf;
    this.allocator = transient;
    this.lasting = allocator;
    this.workspace = workspace;
  }

  setDictionary({ encoding, values, count }: Page): void {
    const { leaf, lasting } = this;
    if (this.dictionary) throw new Damage("a chunk has two dictionaries");
    this.dictionary = toVector(leaf, valueDecoder(encoding, leaf, values, lasting)(count), lasting);
  }

  /** Takes the page's next `count` values. */
  add(page: Page, count: number): void {
    // A page of NULLs may lack even the header of its encoding.
    if (count === 0) return;
    if (this.decoder?.page !== page) this.decoder = { page, decode: this.decoderOf(page) };
    const { decode } = this.decoder;
    if (decode instanceof HybridDecoder) {
      this.codes = this.workspace.grown(this.codes, this.codeCount + count);
      decode.read(this.codes, this.codeCount, count);
      this.codeCount += count;
    } else {
      if (this.codeCount > 0) this.pieces.push(this.lookUp(null));
      this.pieces.push(toVector(this.leaf, decode(count), this.allocator));
    }
  }

  /** The values that were added since the last call, in the rows that are not NULL. */
  finish(nulls: Uint8Array | null): Vector {
    const { pieces, allocator } = this;
    const hasCodes = this.codeCount > 0;
    // A NULL must not copy the bytes of a neighbour.
    if (hasCodes && pieces.length === 0 && this.dictionary?.encoding !== "binary") return this.lookUp(nulls);
    if (hasCodes) pieces.push(this.lookUp(null));
    if (pieces.length === 0) return vectorOf(this.leaf.type, new Array(nulls?.length ?? 0).fill(null), allocator);
    this.pieces = [];
    const vector = pieces.length === 1 ? pieces[0] : concat(pieces, allocator);
    return nulls ? spread(vector, nulls, allocator) : vector;
  }

  private decoderOf({ encoding, values }: Page): HybridDecoder | ValueDecoder {
    if (encoding !== Encoding.rleDictionary && encoding !== Encoding.plainDictionary)
      return valueDecoder(encoding, this.leaf, values, this.allocator);
    if (!this.dictionary?.length) throw new Damage("a page refers to a dictionary that is not there");
    const width = values.byte();
    return new HybridDecoder(values.rest(), this.dictionary.length - 1, width);
  }

  private lookUp(nulls: Uint8Array | null): Vector {
    const [dictionary, length] = [this.dictionary as Vector, nulls?.length ?? this.codeCount];
    this.codes = this.workspace.grown(this.codes, length);
    const codes = this.codes.subarray(0, length);
    if (nulls) spreadInPlace(codes, this.codeCount, nulls);
    this.codeCount = 0;
    if (dictionary.encoding === "utf8") return dictionaryVector(copyOf(codes, this.allocator), dictionary, nulls);
    const vector = gather(dictionary, codes, this.allocator);
    return vector.nulls ? vector : withNulls(vector, nulls);
  }
}
