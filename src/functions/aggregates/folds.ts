import { BIGINT, BOOLEAN, type DataType, DOUBLE, isInteger } from "../../columns/types.ts";
import { type Exact, toExact } from "../../columns/value.ts";
import type { BoolVector, Float64Vector, Int128Vector, NumberVector } from "../../columns/vector.ts";
import { type AggregateOverload, aggregate, type SqlFunction } from "../declaration.ts";
import { overloads } from "../overloads.ts";
import { type NumericState, numericAggregate } from "./states.ts";

// Aggregates that fold their values with one operator: AND, OR, XOR or multiplication.

const [COUNT, TRUES] = [0, 1];

const truths: NumericState = {
  width: 2,
  update(states, groups, [vector]) {
    const { values } = vector as BoolVector;
    for (let i = 0; i < groups.length; i++) {
      states[groups[i] * 2 + COUNT]++;
      states[groups[i] * 2 + TRUES] += values[i];
    }
  },
  combine(state, later) {
    state[COUNT] += later[COUNT];
    state[TRUES] += later[TRUES];
  },
};

const PRODUCT = 1;

const products: NumericState = {
  width: 2,
  update(states, groups, [vector]) {
    const { values } = vector as Float64Vector;
    for (let i = 0; i < groups.length; i++) {
      const at = groups[i] * 2;
      states[at + PRODUCT] = states[at + COUNT]++ === 0 ? values[i] : states[at + PRODUCT] * values[i];
    }
  },
  combine(state, later) {
    state[COUNT] += later[COUNT];
    state[PRODUCT] *= later[PRODUCT];
  },
};

/** JavaScript's bit operators work on 32 bits, so a state holds an integer as two signed halves. */
const [HIGH, LOW] = [1, 2];

function bitState(operator: (a: number, b: number) => number): NumericState {
  const fold = (states: Float64Array, at: number, high: number, low: number): void => {
    const isFirst = states[at + COUNT]++ === 0;
    states[at + HIGH] = isFirst ? high : operator(states[at + HIGH], high);
    states[at + LOW] = isFirst ? low : operator(states[at + LOW], low);
  };
  return {
    width: 3,
    update(states, groups, [vector]) {
      const { values } = vector as NumberVector | Int128Vector;
      if (values instanceof BigInt64Array) {
        const halves = new Int32Array(values.buffer, values.byteOffset, 2 * values.length);
        for (let i = 0; i < groups.length; i++) fold(states, groups[i] * 3, halves[4 * i + 1], halves[4 * i]);
        return;
      }
      for (let i = 0; i < groups.length; i++) {
        fold(states, groups[i] * 3, Math.floor(values[i] / 2 ** 32) | 0, values[i] | 0);
      }
    },
    combine: (state, later) => fold(state, 0, later[HIGH], later[LOW]),
  };
}

function joinHalves(state: Float64Array): Exact {
  const joined = state[HIGH] * 2 ** 32 + (state[LOW] >>> 0);
  return Number.isSafeInteger(joined) ? joined : toExact((BigInt(state[HIGH]) << 32n) + BigInt(state[LOW] >>> 0));
}

function bitFold(word: string, example: string, operator: (a: number, b: number) => number): SqlFunction {
  const name = `bit_${word}`;
  const state = bitState(operator);
  const over = (type: DataType): AggregateOverload =>
    numericAggregate([type], state, { result: type, conclude: joinHalves });
  return aggregate({
    name,
    syntax: `${name}(integer)`,
    description: `The bitwise ${word.toUpperCase()} of the values.`,
    example: [`SELECT ${name}(x) FROM VALUES (6), (12) AS t(x)`, example],
    resolve: ({ types }) => {
      if (types.length !== 1) return null;
      if (isInteger(types[0])) return over(types[0]);
      return types[0].kind === "null" || types[0].kind === "string" ? over(BIGINT) : null;
    },
  });
}

export const folds: readonly SqlFunction[] = [
  aggregate({
    name: "count_if",
    syntax: "count_if(condition)",
    description: "The number of rows where the condition is true.",
    example: ["SELECT count_if(id > 2) FROM range(5)", "2"],
    resolve: overloads(
      numericAggregate([BOOLEAN], truths, { result: BIGINT, conclude: (state) => state[TRUES], whenEmpty: 0 }),
    ),
  }),
  aggregate({
    name: "bool_and",
    aliases: ["every"],
    syntax: "bool_and(condition)",
    description: "Whether the condition is true wherever it is not NULL.",
    example: ["SELECT bool_and(id > 2) FROM range(5)", "f"],
    resolve: overloads(
      numericAggregate([BOOLEAN], truths, { result: BOOLEAN, conclude: (state) => state[TRUES] === state[COUNT] }),
    ),
  }),
  aggregate({
    name: "bool_or",
    aliases: ["any", "some"],
    syntax: "bool_or(condition)",
    description: "Whether the condition is true in some row.",
    example: ["SELECT bool_or(id > 2) FROM range(5)", "t"],
    resolve: overloads(numericAggregate([BOOLEAN], truths, { result: BOOLEAN, conclude: (state) => state[TRUES] > 0 })),
  }),
  bitFold("and", "4", (a, b) => a & b),
  bitFold("or", "14", (a, b) => a | b),
  bitFold("xor", "10", (a, b) => a ^ b),
  aggregate({
    name: "product",
    syntax: "product(number)",
    description: "The product of the values, as a DOUBLE.",
    example: ["SELECT product(id) FROM range(1, 5)", "24"],
    resolve: overloads(numericAggregate([DOUBLE], products, { result: DOUBLE, conclude: (state) => state[PRODUCT] })),
  }),
];
