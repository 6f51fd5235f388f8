import { grown } from "../../columns/memory.ts";
import { BOOLEAN, type DataType } from "../../columns/types.ts";
import type { Exact, Value } from "../../columns/value.ts";
import { type BoolVector, boolVector, type Vector, valueAt, valuesOf } from "../../columns/vector.ts";
import { type Accumulator, type AggregateOverload, aggregate, type Call, type SqlFunction } from "../declaration.ts";
import { comparatorOf } from "../operators/comparison.ts";
import { constantArgument } from "../overloads.ts";
import { byGroup } from "./states.ts";

/** One value for each group. While a batch is scanned only row numbers change hands; values are read once, after it. */
class Picks {
  private readonly type: DataType;
  private readonly values: Value[] = [];
  /** For each group, one more than the row of this batch that it picked, or 0. */
  private rows: Int32Array = new Int32Array(0);
  /** 1 for each group that has ever picked a row. */
  hasPicked: Uint8Array = new Uint8Array(0);

  constructor(type: DataType) {
    this.type = type;
  }

  reserve(groupCount: number): void {
    this.rows = grown(this.rows, groupCount);
    this.hasPicked = grown(this.hasPicked, groupCount);
    while (this.values.length < groupCount) this.values.push(null);
  }

  pick(group: number, row: number): void {
    this.rows[group] = row + 1;
    this.hasPicked[group] = 1;
  }

  readFrom(vector: Vector, groups: Int32Array): void {
    const { rows, values } = this;
    for (let i = 0; i < groups.length; i++) {
      if (rows[groups[i]] !== i + 1) continue;
      values[groups[i]] = valueAt(vector, i);
      rows[groups[i]] = 0;
    }
  }

  toVector(groupCount: number): Vector {
    return byGroup(this.type, groupCount, (group) => this.values[group] ?? null);
  }
}

type End = "first" | "last";

class ValueAtEnd implements Accumulator {
  private readonly picks: Picks;
  private readonly end: End;

  constructor(type: DataType, end: End) {
    this.picks = new Picks(type);
    this.end = end;
  }

  add(groups: Int32Array, [vector]: readonly Vector[], groupCount: number): void {
    this.offer(groups, vector, null, groupCount);
  }

  merge(groups: Int32Array, [vector, hasValue]: readonly Vector[], groupCount: number): void {
    this.offer(groups, vector, (hasValue as BoolVector).values, groupCount);
  }

  partials(groupCount: number): Vector[] {
    this.picks.reserve(groupCount);
    return [this.finish(groupCount), boolVector(this.picks.hasPicked.slice(0, groupCount))];
  }

  finish(groupCount: number): Vector {
    return this.picks.toVector(groupCount);
  }

  private offer(groups: Int32Array, vector: Vector, eligible: Uint8Array | null, groupCount: number): void {
    const { picks } = this;
    picks.reserve(groupCount);
    const { hasPicked } = picks;
    const replaces = this.end === "last";
    for (let i = 0; i < groups.length; i++) {
      if ((replaces || hasPicked[groups[i]] === 0) && (eligible === null || eligible[i] === 1))
        picks.pick(groups[i], i);
    }
    picks.readFrom(vector, groups);
  }
}

/** Keeps the value from the row with the greatest of `sign * key`, and from the last such row. */
class ValueAtExtreme implements Accumulator {
  private readonly picks: Picks;
  private readonly keyType: DataType;
  private readonly sign: 1 | -1;
  private readonly bestKeys: Value[] = [];

  constructor([valueType, keyType]: readonly DataType[], sign: 1 | -1) {
    this.picks = new Picks(valueType);
    this.keyType = keyType;
    this.sign = sign;
  }

  add(groups: Int32Array, [vector, keyVector]: readonly Vector[], groupCount: number): void {
    const { picks, bestKeys, sign } = this;
    picks.reserve(groupCount);
    // The filler is a number so that V8 keeps numeric keys unboxed.
    while (bestKeys.length < groupCount) bestKeys.push(0);
    const { hasPicked } = picks;
    const { nulls } = keyVector;
    const isPlain = keyVector.encoding === "int32" || keyVector.encoding === "float64";
    const keys = isPlain ? keyVector.values : valuesOf(keyVector);
    const compare = comparatorOf(this.keyType);
    for (let i = 0; i < groups.length; i++) {
      const group = groups[i];
      if (nulls !== null && nulls[i] === 1) continue;
      if (hasPicked[group] === 1) {
        const key = keys[i] as Exact;
        const best = bestKeys[group] as Exact;
        const isPlainlyWorse = isPlain && (sign === 1 ? key < best : key > best);
        if (isPlainlyWorse || sign * compare(key, best) < 0) continue;
      }
      bestKeys[group] = keys[i];
      picks.pick(group, i);
    }
    picks.readFrom(vector, groups);
  }

  merge(groups: Int32Array, partials: readonly Vector[], groupCount: number): void {
    this.add(groups, partials, groupCount);
  }

  partials(groupCount: number): Vector[] {
    const keyOf = (group: number): Value => (this.picks.hasPicked[group] ? this.bestKeys[group] : null);
    return [this.finish(groupCount), byGroup(this.keyType, groupCount, keyOf)];
  }

  finish(groupCount: number): Vector {
    return this.picks.toVector(groupCount);
  }
}

function resolveEnd(call: Call, end: End): AggregateOverload | null {
  const { types } = call;
  const hasFlag = types.length === 2 && types[1].kind === "boolean";
  if (types.length !== 1 && !hasFlag) return null;
  const ignoresNulls = call.ignoreNulls || (hasFlag && constantArgument(call, 1, "ignore_nulls") === true);
  return {
    parameters: types,
    result: types[0],
    handlesNulls: !ignoresNulls,
    partialTypes: [types[0], BOOLEAN],
    create: () => new ValueAtEnd(types[0], end),
  };
}

function valueAtEnd(end: End, aliases: string[], example: string): SqlFunction {
  return aggregate({
    name: end,
    aliases,
    syntax: `${end}(value [, ignore_nulls]) [IGNORE NULLS]`,
    description: `The value in the ${end} row of the group or frame; NULL too, unless NULLs are ignored.`,
    example: [`SELECT ${end}(x) IGNORE NULLS FROM VALUES (NULL), (7), (3), (NULL) AS t(x)`, example],
    resolve: (call) => resolveEnd(call, end),
  });
}

function valueAtExtreme(extreme: string, word: string, sign: 1 | -1, example: string): SqlFunction {
  const name = `${extreme}_by`;
  return aggregate({
    name,
    aliases: [`arg_${extreme}`],
    syntax: `${name}(value, key)`,
    description: `The value in the last of the rows with the ${word} key. Rows with a NULL key are left out.`,
    example: [`SELECT ${name}(city, size) FROM VALUES ('Oslo', 7), ('Rome', 28) AS t(city, size)`, example],
    resolve: ({ types }) =>
      types.length === 2
        ? {
            parameters: types,
            result: types[0],
            handlesNulls: true,
            partialTypes: types,
            create: () => new ValueAtExtreme(types, sign),
          }
        : null,
  });
}

export const picks: readonly SqlFunction[] = [
  valueAtEnd("first", ["first_value", "any_value"], "7"),
  valueAtEnd("last", ["last_value"], "3"),
  valueAtExtreme("min", "least", -1, "Oslo"),
  valueAtExtreme("max", "greatest", 1, "Rome"),
];
