import { SqlError, SqlState } from "../../columns/errors.ts";
import type { DataType, Field } from "../../columns/types.ts";
import type { Vector } from "../../columns/vector.ts";
import { createEncoder, encodeAll } from "../features/encode.ts";
import type { Input } from "../features/inputs.ts";
import type { SlotInput } from "../features/slots.ts";
import { readSparseRows, type SparseRows } from "../features/sparse.ts";

/** What a split looks at. A feature's inputs lie together, and every feature has at least one. */
export type TreeInput = Input | SlotInput;

/** Writes an input's value for each row of the batch to the start of `out`, NaN for NULL. */
export type InputReader = (input: number, out: Float64Array) => void;

/** Reads a column of vectors slot by slot. Each row has a cursor, so ascending slots take one pass together. */
class SlotReader {
  private readonly rows: SparseRows;
  private readonly nulls: Vector["nulls"];
  private readonly cursors: Int32Array;
  private lastSlot = 0;

  constructor(vector: Vector, { name, type }: Field, size: number) {
    this.rows = readSparseRows(vector, type, name);
    if (size >= 0 && this.rows.size >= 0 && this.rows.size !== size) {
      const message = `the vector "${name}" has ${this.rows.size} slots in a row, and the model expects ${size}`;
      throw new SqlError(SqlState.dataException, message);
    }
    this.nulls = type.kind === "null" ? new Uint8Array(vector.length).fill(1) : vector.nulls;
    this.cursors = this.rows.offsets.slice(0, -1);
  }

  /** Fills `out` from `first` on, and gives where it stopped. */
  read(slot: number, out: Float64Array, first: number): number {
    const { cursors, nulls } = this;
    const { offsets, indices, values } = this.rows;
    if (slot < this.lastSlot) cursors.set(offsets.subarray(0, -1));
    this.lastSlot = slot;
    for (let row = 0; row < cursors.length; row++) {
      const end = offsets[row + 1];
      let at = cursors[row];
      while (at < end && indices[at] < slot) at++;
      cursors[row] = at;
      if (at < end && indices[at] === slot) out[first + row] = values[at];
      else out[first + row] = nulls?.[row] ? Number.NaN : 0;
    }
    return first + cursors.length;
  }
}

/** Gives what opens a batch, of which `partsOf` gives each feature as vectors of `types` that follow each other. */
export function createInputReaders(
  inputs: readonly TreeInput[],
  features: readonly Field[],
  types: readonly DataType[],
): (partsOf: (feature: number) => readonly Vector[]) => InputReader {
  const encoders = inputs.map((input) => (input.kind === "slot" ? null : createEncoder(input, types[input.feature])));
  return (partsOf) => {
    const slotReaders: SlotReader[][] = [];
    return (index, out) => {
      const { feature } = inputs[index];
      const encode = encoders[index];
      if (encode) {
        encodeAll(encode, partsOf(feature), out);
        return;
      }
      const { slot, size } = inputs[index] as SlotInput;
      slotReaders[feature] ??= partsOf(feature).map(
        (part) => new SlotReader(part, { name: features[feature].name, type: types[feature] }, size),
      );
      let filled = 0;
      for (const reader of slotReaders[feature]) filled = reader.read(slot, out, filled);
    };
  };
}
