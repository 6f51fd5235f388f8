import { vectorOf } from "../../columns/build.ts";
import { concat, retain } from "../../columns/concat.ts";
import { gather } from "../../columns/gather.ts";
import { allocate, scratch } from "../../columns/memory.ts";
import type { DataType } from "../../columns/types.ts";
import { type Float64Vector, float64Vector, type Vector } from "../../columns/vector.ts";
import type { Accumulator, AggregateOverload } from "../declaration.ts";

/** All rows, group after group and otherwise in the order they came. The arrays are copies, free to be changed. */
export interface GroupedRows {
  readonly groupCount: number;
  /** Group g is rows `offsets[g]` up to `offsets[g + 1]`. */
  readonly offsets: Int32Array;
  readonly columns: readonly Vector[];
}

interface Collecting {
  readonly parameters: readonly DataType[];
  readonly result: DataType;
  readonly handlesNulls?: boolean;
  /** The positions of the arguments that become `columns`. The default is the first alone. */
  readonly kept?: readonly number[];
  conclude(rows: GroupedRows): Vector;
}

function countGroups(groups: Int32Array, offsets: Int32Array): void {
  for (let i = 0; i < groups.length; i++) offsets[groups[i] + 1]++;
}

function placeFloats(groups: Int32Array, values: Float64Array, next: Int32Array, out: Float64Array): void {
  for (let i = 0; i < groups.length; i++) out[next[groups[i]]++] = values[i];
}

function placeRows(groups: Int32Array, first: number, next: Int32Array, out: Int32Array): void {
  for (let i = 0; i < groups.length; i++) out[next[groups[i]]++] = first + i;
}

class Collector implements Accumulator {
  private readonly definition: Collecting;
  private readonly kept: readonly number[];
  private readonly batches: { groups: Int32Array; vectors: Vector[] }[] = [];
  private length = 0;

  constructor(definition: Collecting) {
    this.definition = definition;
    this.kept = definition.kept ?? [0];
  }

  add(groups: Int32Array, args: readonly Vector[]): void {
    this.length += groups.length;
    this.batches.push({ groups: groups.slice(), vectors: this.kept.map((position) => retain(args[position])) });
  }

  finish(groupCount: number): Vector {
    const offsets = allocate(Int32Array, groupCount + 1);
    for (const { groups } of this.batches) countGroups(groups, offsets);
    for (let group = 0; group < groupCount; group++) offsets[group + 1] += offsets[group];
    const columns = this.kept.map((_, column) => this.arranged(column, offsets.slice()));
    return this.definition.conclude({ groupCount, offsets, columns });
  }

  /** `next` is where each group's rows go. */
  private arranged(column: number, next: Int32Array): Vector {
    const { batches, length } = this;
    if (length === 0) return vectorOf(this.definition.parameters[this.kept[column]], []);
    const parts = batches.map(({ vectors }) => vectors[column]);
    if (parts.every((part): part is Float64Vector => part.encoding === "float64" && !part.nulls)) {
      const values = scratch(Float64Array, length);
      for (const [i, { groups }] of batches.entries()) placeFloats(groups, parts[i].values, next, values);
      return float64Vector(values);
    }
    const order = new Int32Array(length);
    let first = 0;
    for (const { groups } of batches) {
      placeRows(groups, first, next, order);
      first += groups.length;
    }
    return gather(concat(parts), order, allocate);
  }
}

/** An aggregate that needs all the rows of a group at once. They are kept as columns, whatever the number of groups. */
export function collecting(definition: Collecting): AggregateOverload {
  const { parameters, result, handlesNulls } = definition;
  return { parameters, result, handlesNulls, create: () => new Collector(definition) };
}
