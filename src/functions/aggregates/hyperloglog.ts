import { SqlError, SqlState } from "../../columns/errors.ts";
import { arrayOf, BIGINT, BINARY, type DataType, DOUBLE, INT, isNumeric } from "../../columns/types.ts";
import { type Vector, valuesOf } from "../../columns/vector.ts";
import { type Accumulator, type AggregateOverload, aggregate, type Call, type SqlFunction } from "../declaration.ts";
import { constantNumbers } from "./constants.ts";
import { distinctKeys, hashKey } from "./distinct.ts";
import { byGroup } from "./states.ts";

// The first `precision` bits of a value's hash choose a register, which keeps the longest run of zeros that has begun
// the other bits, plus one. A run of k zeros turns up about once in 2^k distinct values, so the registers tell their
// number. Until a group has many values it keeps the hashes themselves, which takes less room and counts better.

const LEAST_PRECISION = 14;
const GREATEST_PRECISION = 18;
const MOST_HASHES = 1024;

type Sketch = Set<number> | Uint8Array;

/** The series that corrects for registers that are still 0, given their share. */
function sigma(share: number): number {
  let sum = share;
  for (let power = share * share, weight = 1; sum + power * weight !== sum; power *= power, weight *= 2) {
    sum += power * weight;
  }
  return sum;
}

/** The series that corrects for registers that have run out of bits, given the share of the others. */
function tau(share: number): number {
  let sum = 1 - share;
  for (let root = Math.sqrt(share), weight = 0.5; weight > Number.EPSILON; root = Math.sqrt(root), weight /= 2) {
    sum -= (1 - root) ** 2 * weight;
  }
  return sum / 3;
}

/** Ertl's improved estimator, which needs no table of biases. */
function estimate(registers: Uint8Array, precision: number): number {
  const size = registers.length;
  const runBits = 32 - precision;
  const counts = new Int32Array(runBits + 2);
  for (let i = 0; i < size; i++) counts[registers[i]]++;
  let sum = size * tau(1 - counts[runBits + 1] / size);
  for (let run = runBits; run >= 1; run--) sum = (sum + counts[run]) / 2;
  return Math.round((size * size) / (2 * Math.LN2 * (sum + size * sigma(counts[0] / size))));
}

class HyperLogLog implements Accumulator {
  private readonly type: DataType;
  private readonly precision: number;
  private readonly sketches: (Sketch | undefined)[] = [];

  constructor(type: DataType, precision: number) {
    this.type = type;
    this.precision = precision;
  }

  add(groups: Int32Array, [vector]: readonly Vector[], groupCount: number): void {
    this.reserve(groupCount);
    const keys = distinctKeys(this.type, vector);
    for (let i = 0; i < groups.length; i++) this.insert(groups[i], hashKey(keys[i]));
  }

  merge(groups: Int32Array, partials: readonly Vector[], groupCount: number): void {
    this.reserve(groupCount);
    const [hashes, registers] = partials.map(valuesOf) as [number[][], (Uint8Array | null)[]];
    for (let i = 0; i < groups.length; i++) {
      for (const hash of hashes[i]) this.insert(groups[i], hash);
      const theirs = registers[i];
      if (!theirs) continue;
      const ours = this.registersOf(groups[i]);
      for (let register = 0; register < ours.length; register++) {
        ours[register] = Math.max(ours[register], theirs[register]);
      }
    }
  }

  partials(groupCount: number): Vector[] {
    const hashes = (sketch?: Sketch): number[] => (sketch instanceof Set ? [...sketch] : []);
    const registers = (sketch?: Sketch): Uint8Array | null => (sketch instanceof Uint8Array ? sketch : null);
    return [
      byGroup(arrayOf(INT), groupCount, (group) => hashes(this.sketches[group])),
      byGroup(BINARY, groupCount, (group) => registers(this.sketches[group])),
    ];
  }

  finish(groupCount: number): Vector {
    return byGroup(BIGINT, groupCount, (group) => {
      const sketch = this.sketches[group];
      return sketch instanceof Uint8Array ? estimate(sketch, this.precision) : (sketch?.size ?? 0);
    });
  }

  private reserve(groupCount: number): void {
    while (this.sketches.length < groupCount) this.sketches.push(undefined);
  }

  private insert(group: number, hash: number): void {
    this.sketches[group] ??= new Set();
    const sketch = this.sketches[group];
    if (sketch instanceof Uint8Array) this.mark(sketch, hash);
    else if (sketch.add(hash).size > MOST_HASHES) this.registersOf(group);
  }

  private mark(registers: Uint8Array, hash: number): void {
    const { precision } = this;
    const register = hash >>> (32 - precision);
    const run = Math.min(Math.clz32(hash << precision), 32 - precision) + 1;
    if (run > registers[register]) registers[register] = run;
  }

  private registersOf(group: number): Uint8Array {
    const sketch = this.sketches[group];
    if (sketch instanceof Uint8Array) return sketch;
    const registers = new Uint8Array(2 ** this.precision);
    for (const hash of sketch ?? []) this.mark(registers, hash);
    this.sketches[group] = registers;
    return registers;
  }
}

function precisionFor(call: Call): number {
  if (call.types.length === 1) return LEAST_PRECISION;
  const [error] = constantNumbers(call, 1, "the relative error");
  const precision = Math.ceil(2 * Math.log2(1.04 / error));
  if (precision <= GREATEST_PRECISION) return Math.max(precision, LEAST_PRECISION);
  throw new SqlError(SqlState.invalidParameterValue, "the relative error must be at least 0.0021", {
    hint: "count(DISTINCT value) is exact.",
  });
}

function resolve(call: Call): AggregateOverload | null {
  const { types } = call;
  if (types.length !== 1 && !(types.length === 2 && isNumeric(types[1]))) return null;
  const precision = precisionFor(call);
  return {
    parameters: [types[0], DOUBLE].slice(0, types.length),
    result: BIGINT,
    partialTypes: [arrayOf(INT), BINARY],
    create: () => new HyperLogLog(types[0], precision),
  };
}

export const approxCountDistinct: SqlFunction = aggregate({
  name: "approx_count_distinct",
  syntax: "approx_count_distinct(value [, relative_error])",
  description:
    "An estimate of the number of distinct values, by HyperLogLog. Its standard error is 0.8%, or less on request.",
  example: ["SELECT approx_count_distinct(id % 7) FROM range(100)", "7"],
  resolve,
});
