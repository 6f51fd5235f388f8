import { vectorOf } from "../../columns/build.ts";
import { grown } from "../../columns/memory.ts";
import type { DataType } from "../../columns/types.ts";
import type { Value } from "../../columns/value.ts";
import { type Vector, valuesOf } from "../../columns/vector.ts";
import { type Accumulator, type AggregateFunction, aggregate, type SqlFunction } from "../declaration.ts";
import { comparatorOf } from "../operators/comparison.ts";

/** Keeps the greatest of `sign * value` in each group: plain numbers in a typed array, and anything else as values. */
class Extremes implements Accumulator {
  private readonly type: DataType;
  private readonly sign: 1 | -1;
  private numbers: Float64Array = new Float64Array(0);
  private hasNumber: Uint8Array = new Uint8Array(0);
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
    this.numbers = grown(this.numbers, groupCount);
    this.hasNumber = grown(this.hasNumber, groupCount);
    const { numbers, hasNumber, sign } = this;
    const { values, nulls } = vector;
    for (let i = 0; i < groups.length; i++) {
      const group = groups[i];
      const value = sign * values[i];
      if ((value <= numbers[group] && hasNumber[group] === 1) || (nulls !== null && nulls[i] === 1)) continue;
      if (Number.isNaN(value)) this.offer(group, value);
      else {
        numbers[group] = value;
        hasNumber[group] = 1;
      }
    }
  }

  merge(groups: Int32Array, partials: readonly Vector[], groupCount: number): void {
    this.add(groups, partials, groupCount);
  }

  partials(groupCount: number): Vector[] {
    return [this.finish(groupCount)];
  }

  finish(groupCount: number): Vector {
    const values = new Array<Value>(groupCount).fill(null);
    for (let group = 0; group < Math.min(groupCount, this.hasNumber.length); group++) {
      if (this.hasNumber[group]) values[group] = this.sign * this.numbers[group];
    }
    for (const [group, other] of this.others.entries()) values[group] = this.better(values[group], other);
    return vectorOf(this.type, values);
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
