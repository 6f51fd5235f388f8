import { arrayOf, BIGINT, BOOLEAN, type DataType, INT, STRING } from "../../columns/types.ts";
import type { Value } from "../../columns/value.ts";
import { type Call, type Documented, type ScalarOverload, type SqlFunction, scalar } from "../declaration.ts";
import { comparatorOf } from "../operators/comparison.ts";
import {
  asMap,
  elementOf,
  finderOf,
  firstSubscriptOf,
  isWhole,
  leavesOf,
  soughtConstant,
  typeWithValue,
} from "./elements.ts";
import { containsKernel, lengthKernel } from "./lookup-kernels.ts";

// Questions about one array: its size, and what it holds.

function resolveLength(types: readonly DataType[]): ScalarOverload | null {
  if (types.length !== 1 || !(elementOf(types[0]) || asMap(types[0]))) return null;
  return { parameters: types, result: INT, apply: (items: Value[]) => items.length, vectorized: lengthKernel };
}

const size = scalar({
  name: "size",
  syntax: "size(array), size(map)",
  description: "The number of elements or entries.",
  example: ["size(array(5, NULL, 7))", "3"],
  resolve: ({ types }) => resolveLength(types),
});

const arraySize = scalar({
  name: "array_size",
  syntax: "array_size(array)",
  description: "The number of elements.",
  example: ["array_size(array(5, 6))", "2"],
  resolve: ({ types }) => elementOf(types[0]) && resolveLength(types),
});

const cardinality = scalar({
  name: "cardinality",
  syntax: "cardinality(array), cardinality(map)",
  description: "The number of elements or entries.",
  postgres: "Counts the innermost elements of nested arrays.",
  example: ["cardinality(map('a', 1))", "1"],
  resolve: ({ types, context }) => {
    const element = elementOf(types[0]);
    if (element?.kind !== "array" || context.dialect === "hive" || types.length !== 1) return resolveLength(types);
    const leaves = leavesOf(element);
    return { parameters: types, result: INT, apply: (items: Value[]) => leaves.of(items).length };
  },
});

function dimensionsOf(type: DataType): number {
  return type.kind === "array" ? 1 + dimensionsOf(type.element) : 0;
}

/** The length of the first array at a depth of nesting, counted from 1; 0 if there is none. */
export function lengthOfDimension(items: Value[], type: DataType, dimension: number): number {
  if (dimension < 1 || dimension > dimensionsOf(type)) return 0;
  let inner: Value[] | undefined = items;
  for (let depth = 1; depth < dimension; depth++) inner = inner?.[0] as Value[] | undefined;
  return inner?.length ?? 0;
}

function ofDimension(documented: Documented, answer: (length: number, firstSubscript: number) => number): SqlFunction {
  return scalar({
    ...documented,
    resolve: ({ types: [array, ...rest], context }) => {
      if (!elementOf(array) || rest.length > 1 || !rest.every(isWhole)) return null;
      const firstSubscript = firstSubscriptOf(array, context);
      const apply = (items: Value[], dimension = 1): Value => {
        const length = lengthOfDimension(items, array, dimension);
        return length === 0 ? null : answer(length, firstSubscript);
      };
      return { parameters: [array, ...rest.map(() => INT)], result: INT, apply };
    },
  });
}

const dimensions = [
  scalar({
    name: "array_dims",
    syntax: "array_dims(array)",
    description: "The first and last subscript at each depth of nesting. NULL if the array is empty.",
    postgres: "Counts from 1.",
    example: ["array_dims(array(array(1, 2, 3)))", "[0:0][0:2]"],
    resolve: ({ types, context }) => {
      const [array] = types;
      if (types.length !== 1 || !elementOf(array)) return null;
      const first = firstSubscriptOf(array, context);
      const apply = (items: Value[]): Value => {
        const lengths = Array.from({ length: dimensionsOf(array) }, (_, i) => lengthOfDimension(items, array, i + 1));
        return lengths.includes(0) ? null : lengths.map((length) => `[${first}:${first + length - 1}]`).join("");
      };
      return { parameters: types, result: STRING, apply };
    },
  }),
  ofDimension(
    {
      name: "array_length",
      syntax: "array_length(array [, dimension])",
      description: "The length of the array at a depth of nesting, by default 1. NULL if it is empty.",
      example: ["array_length(array(array(1, 2, 3)), 2)", "3"],
    },
    (length) => length,
  ),
  ofDimension(
    {
      name: "array_lower",
      syntax: "array_lower(array [, dimension])",
      description: "The first subscript, which is 0. NULL if the array is empty.",
      postgres: "It is 1.",
      example: ["array_lower(array(7, 8), 1)", "0"],
    },
    (_, first) => first,
  ),
  ofDimension(
    {
      name: "array_upper",
      syntax: "array_upper(array [, dimension])",
      description: "The last subscript, counting from 0. NULL if the array is empty.",
      postgres: "Counts from 1.",
      example: ["array_upper(array(7, 8), 1)", "1"],
    },
    (length, first) => first + length - 1,
  ),
  scalar({
    name: "array_ndims",
    syntax: "array_ndims(array)",
    description: "How deeply arrays are nested. NULL if the array is empty.",
    example: ["array_ndims(array(array(1)))", "2"],
    resolve: ({ types }) => {
      if (types.length !== 1 || !elementOf(types[0])) return null;
      const count = dimensionsOf(types[0]);
      return { parameters: types, result: INT, apply: (items: Value[]) => (items.length > 0 ? count : null) };
    },
  }),
];

/** The type in which the first argument's elements meet the second argument. */
export function soughtType(call: Call): DataType | null {
  const element = elementOf(call.types[0]);
  return element && call.types.length > 1 ? typeWithValue(element, call.types[1], call) : null;
}

const arrayContains = scalar({
  name: "array_contains",
  syntax: "array_contains(array, value)",
  description: "Whether an element equals the value. NULL if none does but one is NULL.",
  example: ["array_contains(array('a', 'b'), 'b')", "t"],
  resolve: (call) => {
    const type = soughtType(call);
    if (!type || call.types.length !== 2) return null;
    const find = finderOf(type);
    const apply = (items: Value[], value: Value): Value =>
      find(items, value) >= 0 || (items.includes(null) ? null : false);
    const constant = soughtConstant(call, type);
    const vectorized = constant === null ? undefined : containsKernel(constant);
    return { parameters: [arrayOf(type), type], result: BOOLEAN, apply, vectorized };
  },
});

const arrayPosition = scalar({
  name: "array_position",
  syntax: "array_position(array, value [, start])",
  description: "The position of the first element that equals the value, counting from 1; 0 if there is none.",
  postgres: "Gives NULL if there is none, and can find a NULL.",
  example: ["array_position(array('a', 'b', 'b'), 'b')", "2"],
  resolve: (call) => {
    const type = soughtType(call);
    const rest = call.types.slice(2);
    if (!type || rest.length > 1 || !rest.every(isWhole)) return null;
    const find = finderOf(type);
    const parameters = [arrayOf(type), type, ...rest.map(() => INT)];
    const position = (items: Value[], value: Value, start = 1): number =>
      find(items, value, Math.max(0, start - 1)) + 1;
    if (call.context.dialect === "hive") return { parameters, result: BIGINT, apply: position };
    const shift = 1 - firstSubscriptOf(call.types[0], call.context);
    const apply = (items: Value[] | null, value: Value, start: number | null = 0): Value => {
      const found = items && start !== null ? position(items, value, start + shift) : 0;
      return found === 0 ? null : found - shift;
    };
    return { parameters, result: INT, handlesNulls: true, apply };
  },
});

const arrayPositions = scalar({
  name: "array_positions",
  syntax: "array_positions(array, value)",
  description: "The positions of all elements that equal the value, which may be NULL, counting from 1.",
  example: ["array_positions(array('a', 'b', 'b'), 'b')", "{2,3}"],
  resolve: (call) => {
    const type = soughtType(call);
    if (!type || call.types.length !== 2) return null;
    const find = finderOf(type);
    const apply = (items: Value[] | null, value: Value): Value => {
      if (!items) return null;
      const positions: number[] = [];
      for (let at = find(items, value); at >= 0; at = find(items, value, at + 1)) positions.push(at + 1);
      return positions;
    };
    return { parameters: [arrayOf(type), type], result: arrayOf(INT), handlesNulls: true, apply };
  },
});

function extreme(name: string, direction: 1 | -1): SqlFunction {
  return scalar({
    name,
    syntax: `${name}(array)`,
    description: `The ${direction > 0 ? "greatest" : "least"} element that is not NULL.`,
    example: [`${name}(array(4, NULL, 9))`, direction > 0 ? "9" : "4"],
    resolve: ({ types }) => {
      const element = elementOf(types[0]);
      if (!element || element.kind === "map" || types.length !== 1) return null;
      const compare = comparatorOf(element);
      const apply = (items: Value[]): Value => {
        let best: Value = null;
        for (const item of items)
          if (item !== null && (best === null || direction * compare(item, best) > 0)) best = item;
        return best;
      };
      return { parameters: types, result: element, apply };
    },
  });
}

export const arraySearches: SqlFunction[] = [
  size,
  arraySize,
  cardinality,
  ...dimensions,
  arrayContains,
  arrayPosition,
  arrayPositions,
  extreme("array_min", -1),
  extreme("array_max", 1),
];
