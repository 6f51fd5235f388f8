import { vectorOf } from "../../columns/build.ts";
import { concat, retain } from "../../columns/concat.ts";
import { gather } from "../../columns/gather.ts";
import { allocate, grown } from "../../columns/memory.ts";
import type { DataType } from "../../columns/types.ts";
import type { Vector } from "../../columns/vector.ts";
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

class Collector implements Accumulator {
  private readonly definition: Collecting;
  private readonly kept: readonly number[];
  private readonly batches: Vector[][] = [];
  private groups: Int32Array = new Int32Array(0);
  private length = 0;

  constructor(definition: Collecting) {
    this.definition = definition;
    this.kept = definition.kept ?? [0];
  }

  add(groups: Int32Array, args: readonly Vector[]): void {
    this.groups = grown(this.groups, this.length + groups.length);
    this.groups.set(groups, this.length);
    this.length += groups.length;
    this.batches.push(this.kept.map((position) => retain(args[position])));
  }

  finish(groupCount: number): Vector {
    const { groups, length, batches, definition } = this;
    const offsets = allocate(Int32Array, groupCount + 1);
    for (let i = 0; i < length; i++) offsets[groups[i] + 1]++;
    for (let group = 0; group < groupCount; group++) offsets[group + 1] += offsets[group];
    const next = offsets.slice();
    const order = new Int32Array(length);
    for (let i = 0; i < length; i++) order[next[groups[i]]++] = i;
    const columns = this.kept.map((position, column) =>
      length === 0
        ? vectorOf(definition.parameters[position], [])
        : gather(concat(batches.map((batch) => batch[column])), order, allocate),
    );
    return definition.conclude({ groupCount, offsets, columns });
  }
}

/** An aggregate that needs all the rows of a group at once. They are kept as columns, whatever the number of groups. */
export function collecting(definition: Collecting): AggregateOverload {
  const { parameters, result, handlesNulls } = definition;
  return { parameters, result, handlesNulls, create: () => new Collector(definition) };
}
