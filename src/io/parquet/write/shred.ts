// Takes a column apart into its leaves and their levels: the reverse of read/assemble.ts.
import { SqlError, SqlState } from "../../../columns/errors.ts";
import { gather, rowRange } from "../../../columns/gather.ts";
import { allocateLocal } from "../../../columns/memory.ts";
import type { DataType, Field } from "../../../columns/types.ts";
import { type ListVector, type StructVector, type Vector, withNulls } from "../../../columns/vector.ts";
import { LIST_PATH, MAP_ENTRY } from "./schema.ts";

/** The levels of each entry, and the highest that there can be. */
export interface Levels {
  readonly definitions: Int32Array;
  readonly repetitions: Int32Array;
  readonly definition: number;
  readonly repetition: number;
}

export interface ShreddedLeaf extends Levels {
  readonly path: readonly string[];
  readonly type: DataType;
  /** One for each entry of the highest definition level. */
  readonly values: Vector;
}

/** Entries on their way down a column. */
interface Walk extends Levels {
  /** Of each entry in the current vector, or ENDED if a NULL or an empty list has ended it. */
  readonly rows: Int32Array;
}

const ENDED = -1;

function enterOptional(walk: Walk, { nulls }: Vector): Walk {
  const rows = nulls ? walk.rows.slice() : walk.rows;
  const definitions = walk.definitions.slice();
  for (let i = 0; i < rows.length; i++) {
    if (rows[i] === ENDED) continue;
    if (nulls?.[rows[i]]) rows[i] = ENDED;
    else definitions[i]++;
  }
  return { ...walk, rows, definitions, definition: walk.definition + 1 };
}

function enterList(walk: Walk, { offsets }: ListVector): Walk {
  const sizeOf = (row: number): number => (row === ENDED ? 0 : offsets[row + 1] - offsets[row]);
  const count = walk.rows.reduce((sum, row) => sum + Math.max(1, sizeOf(row)), 0);
  const [definition, repetition] = [walk.definition + 1, walk.repetition + 1];
  const rows = new Int32Array(count).fill(ENDED);
  const definitions = new Int32Array(count).fill(definition);
  const repetitions = new Int32Array(count).fill(repetition);
  for (let i = 0, at = 0; i < walk.rows.length; i++) {
    const size = sizeOf(walk.rows[i]);
    repetitions[at] = walk.repetitions[i];
    if (size === 0) definitions[at++] = walk.definitions[i];
    for (let item = 0; item < size; item++) rows[at++] = offsets[walk.rows[i]] + item;
  }
  return { rows, definitions, repetitions, definition, repetition };
}

function valuesAt(vector: Vector, rows: Int32Array): Vector {
  const present = new Int32Array(rows.length);
  let count = 0;
  for (let i = 0; i < rows.length; i++) if (rows[i] !== ENDED) present[count++] = rows[i];
  const values = withNulls(vector, null);
  return count === vector.length ? values : gather(values, present.subarray(0, count), allocateLocal);
}

export function shred(column: Field, whole: Vector): Iterable<ShreddedLeaf> {
  function* optional(path: string[], type: DataType, vector: Vector, walk: Walk): Generator<ShreddedLeaf> {
    yield* present(path, type, vector, enterOptional(walk, vector));
  }

  function* present(path: string[], type: DataType, vector: Vector, walk: Walk): Generator<ShreddedLeaf> {
    if (type.kind === "struct") {
      const { fields } = vector as StructVector;
      for (const [i, field] of type.fields.entries())
        yield* optional([...path, field.name], field.type, fields[i], walk);
    } else if (type.kind === "array") {
      const list = vector as ListVector;
      yield* optional([...path, ...LIST_PATH], type.element, list.items, enterList(walk, list));
    } else if (type.kind === "map") {
      const entries = enterList(walk, vector as ListVector);
      const [keys, values] = ((vector as ListVector).items as StructVector).fields;
      if (keys.nulls && entries.rows.some((row) => row !== ENDED && keys.nulls?.[row]))
        throw new SqlError(SqlState.nullValueNotAllowed, `column "${column.name}" has a map with a NULL key`);
      yield* present([...path, MAP_ENTRY, "key"], type.key, keys, entries);
      yield* optional([...path, MAP_ENTRY, "value"], type.value, values, entries);
    } else yield { ...walk, path, type, values: valuesAt(vector, walk.rows) };
  }

  const [rows, zeros] = [rowRange(0, whole.length, allocateLocal), new Int32Array(whole.length)];
  const top = { rows, definitions: zeros, repetitions: zeros, definition: 0, repetition: 0 };
  return optional([column.name], column.type, whole, top);
}
