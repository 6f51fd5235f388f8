import { grown } from "../../columns/memory.ts";
import type { DataType } from "../../columns/types.ts";
import type { Value } from "../../columns/value.ts";
import { asFloats, type Vector, valuesOf } from "../../columns/vector.ts";
import { type Accumulator, type AggregateFunction, aggregate, type SqlFunction } from "../declaration.ts";
import { comparatorOf } from "../operators/comparison.ts";
import { byGroupRepeatably } from "./states.ts";

/** Takes the rows from `start` on, and gives the first that is NaN. */
function raiseUntilNaN(
  greatest: Float64Array,
  groups: Int32Array,
  values: Float64Array,
  nulls: Uint8Array | null,
  sign: number,
  start: number,
): number {
  let i = start;
  for (; i < groups.length; i++) {
    const value = sign * values[i];
    if (value <= greatest[groups[i]] || (nulls !== null && nulls[i] === 1)) continue;
    if (Number.isNaN(value)) break;
    greatest[groups[i]] = value;
  }
  return i;
}

/** Keeps the greatest of `sign * value` in each group: plain numbers in a typed array, and anything else as values. */
class Extremes implements Accumulator {
  private readonly type: DataType;
  private readonly sign: 1 | -1;
  /** NaN where there is none yet. */
  private numbers: Float64Array = new Float64Array(0);
  private readonly others: Value[] = [];
  private readonly compare: (a: Value, b: Value) => number;

  constructor(type: DataType, sign: 1 | -1) {
    this.type = type;
    this.sign = sign;
    this.compare = comparatorOf(type);
  }

  add(groups: Int32Array, [vector]: readonly Vector[], groupCount: number): void {
    if (vector.encoding !== "int32" && vector.encoding !== "float64") {
      const values = valuesOf(vector);
      for (let i = 0; i < groups.length; i++) this.offer(groups[i], values[i]);
      return;
    }
    const known = this.numbers.length;
    this.numbers = grown(this.numbers, groupCount).fill(Number.NaN, known);
    const values = asFloats(vector);
    const next = (start: number): number => raiseUntilNaN(this.numbers, groups, values, vector.nulls, this.sign, start);
    for (let i = next(0); i < groups.length; i = next(i + 1)) this.offer(groups[i], Number.NaN);
  }

  merge(groups: Int32Array, partials: readonly Vector[], groupCount: number): void {
    this.add(groups, partials, groupCount);
  }

  partials(groupCount: number): Vector[] {
    return [this.finish(groupCount)];
  }

  finish(groupCount: number): Vector {
    const { numbers, others, sign } = this;
    return byGroupRepeatably(this.type, groupCount, (group) => {
      const number = group < numbers.length && !Number.isNaN(numbers[group]) ? sign * numbers[group] : null;
      return group < others.length ? this.better(number, others[group]) : number;
    });
  }

  private offer(group: number, value: Value): void {
    const { others } = this;
    while (others.length <= group) others.push(null);
    others[group] = this.better(others[group], value);
  }

  private better(a: Value, b: Value): Value {
    if (a === null || b === null) return a ?? b;
    return this.sign * this.compare(a, b) >= 0 ? a : b;
  }
}

function extreme(name: string, word: string, sign: 1 | -1, result: string): AggregateFunction {
  return aggregate({
    name,
    syntax: `${name}(value)`,
    description: `The ${word} value.`,
    example: [`SELECT ${name}(id) FROM range(5)`, result],
    resolve: ({ types }) =>
      types.length === 1
        ? {
            parameters: types,
            result: types[0],
            handlesNulls: true,
            partialTypes: types,
            create: () => new Extremes(types[0], sign),
          }
        : null,
  });
}

export const extremes: readonly SqlFunction[] = [extreme("min", "least", -1, "0"), extreme("max", "greatest", 1, "4")];
