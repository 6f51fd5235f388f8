import { SqlError, SqlState } from "../../columns/errors.ts";
import { scratch } from "../../columns/memory.ts";
import { type DataType, DOUBLE } from "../../columns/types.ts";
import {
  float64Vector,
  type Int32Vector,
  int32Vector,
  type ListVector,
  listVector,
  type StructVector,
  slice,
  structVector,
  type Vector,
} from "../../columns/vector.ts";
import { numberEncoder } from "./encode.ts";
import { MOST_SLOTS } from "./inputs.ts";

/** Row r has `values[k]` in slot `indices[k]`, for k from `offsets[r]` to `offsets[r + 1]`. */
export interface SparseRows {
  /** The size of every row that is not NULL; -1 if there is none. */
  readonly size: number;
  readonly offsets: Int32Array;
  readonly indices: Int32Array;
  /** NaN for an element that is NULL. */
  readonly values: Float64Array;
}

function malformed(name: string, fault: string): SqlError {
  return new SqlError(SqlState.dataException, `the vector "${name}" ${fault}`);
}

function itemsOf(list: ListVector, type: DataType): Float64Array {
  const items = slice(list.items, list.offsets[0], list.offsets[list.length]);
  const values = scratch(Float64Array, items.length);
  numberEncoder(type)(items, values);
  return values;
}

/** Reads and checks a column of vectors of either form. A NULL row has no entries. It may give scratch memory. */
export function readSparseRows(vector: Vector, type: DataType, name: string): SparseRows {
  const { length, nulls } = vector;
  const offsets = scratch(Int32Array, length + 1);
  if (type.kind === "null") return { size: -1, offsets, indices: new Int32Array(0), values: new Float64Array(0) };
  const parts =
    type.kind === "array" ? null : ((vector as StructVector).fields as [Int32Vector, ListVector, ListVector]);
  const list = parts ? parts[2] : (vector as ListVector);
  const given = itemsOf(list, type.kind === "array" ? type.element : DOUBLE);
  const givenSlots = parts && (parts[1].items as Int32Vector).values;
  const [indices, values] = [scratch(Int32Array, given.length), scratch(Float64Array, given.length)];
  let size = -1;
  let count = 0;
  for (let row = 0; row < length; offsets[++row] = count) {
    if (nulls?.[row]) continue;
    const first = list.offsets[row] - list.offsets[0];
    const entries = list.offsets[row + 1] - list.offsets[row];
    const rowSize = parts ? parts[0].values[row] : entries;
    const firstSlot = parts ? parts[1].offsets[row] : 0;
    if (size >= 0 && rowSize !== size) throw malformed(name, `has ${size} slots in one row and ${rowSize} in another`);
    if (rowSize < 0 || rowSize > MOST_SLOTS) throw malformed(name, `must have from 0 to ${MOST_SLOTS} slots`);
    if (parts && parts[1].offsets[row + 1] - firstSlot !== entries)
      throw malformed(name, "has more indices than values, or fewer");
    size = rowSize;
    for (let entry = 0, previous = -1; entry < entries; entry++, count++) {
      const slot = givenSlots ? givenSlots[firstSlot + entry] : entry;
      if (slot <= previous || slot >= size)
        throw malformed(name, "has indices that do not ascend from 0 to below its size");
      indices[count] = previous = slot;
      values[count] = given[first + entry];
    }
  }
  return { size, offsets, indices: indices.subarray(0, count), values: values.subarray(0, count) };
}

/** A column of type `SPARSE_VECTOR`. */
export function sparseVector({ size, offsets, indices, values }: SparseRows): Vector {
  const length = offsets.length - 1;
  const sizes = int32Vector(scratch(Int32Array, length).fill(size));
  return structVector(length, [
    sizes,
    listVector(offsets, int32Vector(indices)),
    listVector(offsets, float64Vector(values)),
  ]);
}
