import { SqlError, SqlState } from "../../columns/errors.ts";
import {
  arrayOf,
  BIGINT,
  BOOLEAN,
  childTypes,
  type DataType,
  INT,
  isFloat,
  isInteger,
  isNested,
  isNumeric,
  mapOf,
  typeName,
} from "../../columns/types.ts";
import type { Value } from "../../columns/value.ts";
import { commonType } from "../coercion.ts";
import { type Documented, type LambdaSteps, type SqlFunction, scalar } from "../declaration.ts";
import { scaleOf } from "../exact.ts";
import { sorterOf } from "./array-building.ts";
import { asMap, type Entry, elementOf, identityOf, mapChecker, zipped } from "./elements.ts";

const isCondition = ({ kind }: DataType): boolean => kind === "boolean" || kind === "null";
const withIndexes = (items: Value[]): Value[][] => items.map((item, i) => [item, i]);

function elementAndIndex(types: readonly DataType[]): DataType[] | null {
  const element = types.length === 1 ? elementOf(types[0]) : null;
  return element && [element, INT];
}

function keyAndValue(types: readonly DataType[]): DataType[] | null {
  const map = types.length === 1 ? asMap(types[0]) : null;
  return map && [map.key, map.value];
}

const transform = scalar({
  name: "transform",
  syntax: "transform(array, (x [, index]) -> value)",
  description: "The lambda's value for each element. The index counts from 0.",
  example: ["transform(array(10, 20), (x, i) -> x + i)", "{10,21}"],
  lambdaParameters: elementAndIndex,
  resolve: ({ types }) => {
    if (types.length !== 2 || !elementOf(types[0])) return null;
    function* apply(items: Value[]): LambdaSteps {
      return yield { lambda: 0, calls: withIndexes(items) };
    }
    return { parameters: types, result: arrayOf(types[1]), apply };
  },
});

const filter = scalar({
  name: "filter",
  syntax: "filter(array, (x [, index]) -> condition)",
  description: "The elements for which the condition is true. The index counts from 0.",
  example: ["filter(array(1, 2, 3, 4), x -> x % 2 = 0)", "{2,4}"],
  lambdaParameters: elementAndIndex,
  resolve: ({ types }) => {
    if (types.length !== 2 || !elementOf(types[0]) || !isCondition(types[1])) return null;
    function* apply(items: Value[]): LambdaSteps {
      const kept = yield { lambda: 0, calls: withIndexes(items) };
      return items.filter((_, i) => kept[i]);
    }
    return { parameters: [types[0], BOOLEAN], result: types[0], apply };
  },
});

/** One answer that is `decisive` settles the result, and the elements after it are not looked at. */
function quantifier(documented: Documented, decisive: boolean): SqlFunction {
  function* apply(items: Value[]): LambdaSteps {
    let result: Value = !decisive;
    for (const item of items) {
      const [answer] = yield { lambda: 0, calls: [[item]] };
      if (answer === decisive) return decisive;
      if (answer === null) result = null;
    }
    return result;
  }
  return scalar({
    ...documented,
    lambdaParameters: (types) => elementAndIndex(types)?.slice(0, 1) ?? null,
    resolve: ({ types }) =>
      types.length === 2 && elementOf(types[0]) && isCondition(types[1])
        ? { parameters: [types[0], BOOLEAN], result: BOOLEAN, apply }
        : null,
  });
}

/** Whether a cast keeps every value that it does not refuse. */
function fitsWithoutRounding(from: DataType, to: DataType): boolean {
  if (from.kind === "null") return true;
  if (isNumeric(from) && isNumeric(to)) return isFloat(to) || (!isFloat(from) && scaleOf(from) <= scaleOf(to));
  if (from.kind !== to.kind || !isNested(from)) return from.kind === to.kind;
  const [sources, targets] = [childTypes(from), childTypes(to)];
  return sources.length === targets.length && sources.every((type, i) => fitsWithoutRounding(type, targets[i]));
}

const aggregate = scalar({
  name: "aggregate",
  aliases: ["reduce"],
  syntax: "aggregate(array, start, (state, x) -> state [, state -> result])",
  description: "Folds the elements into a state, which keeps the type of start. A last lambda may finish it.",
  example: ["aggregate(array(1, 2, 3), 0, (sum, x) -> sum + x, sum -> sum * 10)", "60"],
  lambdaParameters: (types) => {
    const element = elementOf(types[0]);
    if (element && types.length === 2) return [types[1], element];
    return element && types.length === 3 ? [types[1]] : null;
  },
  resolve: ({ types }) => {
    const [array, state, merged, finished] = types;
    if (!elementOf(array) || types.length < 3 || types.length > 4) return null;
    if (!fitsWithoutRounding(merged, state)) {
      const message = `the lambda gives ${typeName(merged)}, but the state starts as ${typeName(state)}`;
      throw new SqlError(SqlState.datatypeMismatch, message, { hint: `Cast the start to ${typeName(merged)}.` });
    }
    function* apply(items: Value[] | null, start: Value): LambdaSteps {
      if (!items) return null;
      let value = start;
      for (const item of items) [value] = yield { lambda: 0, calls: [[value, item]] };
      if (finished) [value] = yield { lambda: 1, calls: [[value]] };
      return value;
    }
    return { parameters: types.with(2, state), result: finished ?? state, handlesNulls: true, apply };
  },
});

const zipWith = scalar({
  name: "zip_with",
  syntax: "zip_with(a, b, (x, y) -> value)",
  description: "The lambda's value for each pair of elements. NULLs fill the shorter array.",
  example: ["zip_with(array(1, 2), array(10, 20), (x, y) -> x * y)", "{10,40}"],
  lambdaParameters: (types) => {
    const [left, right] = types.map(elementOf);
    return left && right && types.length === 2 ? [left, right] : null;
  },
  resolve: ({ types }) => {
    if (types.length !== 3 || !elementOf(types[0]) || !elementOf(types[1])) return null;
    function* apply(a: Value[], b: Value[]): LambdaSteps {
      return yield { lambda: 0, calls: [...zipped([a, b])] };
    }
    return { parameters: types, result: arrayOf(types[2]), apply };
  },
});

/** Two neighbouring sorted runs, of which `left` and `right` are the next elements, to be written from `to` on. */
interface Merge {
  left: number;
  right: number;
  to: number;
  readonly middle: number;
  readonly end: number;
}

/** A stable merge sort. All merges of one pass advance together, so that each step asks for many comparisons. */
function* sortByLambda(items: Value[]): LambdaSteps {
  let source = items;
  for (let width = 1; width < items.length; width *= 2) {
    const target = [...source];
    let merges: Merge[] = [];
    for (let left = 0, middle = width; middle < items.length; left += 2 * width, middle += 2 * width) {
      merges.push({ left, right: middle, to: left, middle, end: Math.min(middle + width, items.length) });
    }
    while (merges.length > 0) {
      const orders = yield { lambda: 0, calls: merges.map(({ left, right }) => [source[right], source[left]]) };
      if (orders.includes(null)) throw new SqlError(SqlState.nullValueNotAllowed, "the comparator gave NULL");
      merges = merges.filter((merge, i) => {
        target[merge.to++] = source[Number(orders[i]) < 0 ? merge.right++ : merge.left++];
        if (merge.right < merge.end) return merge.left < merge.middle;
        while (merge.left < merge.middle) target[merge.to++] = source[merge.left++];
        return false;
      });
    }
    source = target;
  }
  return source;
}

const arraySort = scalar({
  name: "array_sort",
  syntax: "array_sort(array [, (a, b) -> order])",
  description: "The array in ascending order, NULLs last. A comparator gives a negative integer if a comes before b.",
  example: ["array_sort(array(2, 9, 4), (a, b) -> b - a)", "{9,4,2}"],
  lambdaParameters: (types) => {
    const element = types.length === 1 ? elementOf(types[0]) : null;
    return element && [element, element];
  },
  resolve: ({ types }) => {
    const [array, order] = types;
    const element = elementOf(array);
    if (!element || types.length > 2) return null;
    if (order) return isInteger(order) ? { parameters: [array, BIGINT], result: array, apply: sortByLambda } : null;
    const sort = sorterOf(element);
    const apply = (items: Value[]): Value => {
      const { nulls, sorted } = sort(items);
      return sorted.concat(nulls);
    };
    return element.kind === "map" ? null : { parameters: types, result: array, apply };
  },
});

const mapFilter = scalar({
  name: "map_filter",
  syntax: "map_filter(map, (key, value) -> condition)",
  description: "The entries for which the condition is true.",
  example: ["map_filter(map('a', 1, 'b', 5), (k, v) -> v > 2)", '{"b":5}'],
  lambdaParameters: keyAndValue,
  resolve: ({ types }) => {
    if (types.length !== 2 || !asMap(types[0]) || !isCondition(types[1])) return null;
    function* apply(entries: Entry[]): LambdaSteps {
      const kept = yield { lambda: 0, calls: entries };
      return entries.filter((_, i) => kept[i]);
    }
    return { parameters: [types[0], BOOLEAN], result: types[0], apply };
  },
});

const transformKeys = scalar({
  name: "transform_keys",
  syntax: "transform_keys(map, (key, value) -> key)",
  description: "The map with the lambda's values as its keys.",
  example: ["transform_keys(map(1, 'a'), (k, v) -> k + 1)", '{"2":"a"}'],
  lambdaParameters: keyAndValue,
  resolve: (call) => {
    const { types } = call;
    const map = asMap(types[0]);
    if (!map || types.length !== 2 || types[1].kind === "map") return null;
    const check = mapChecker(types[1], call);
    function* apply(entries: Entry[]): LambdaSteps {
      const keys = yield { lambda: 0, calls: entries };
      return check(entries.map(([, value], i) => [keys[i], value]));
    }
    return { parameters: types, result: mapOf(types[1], map.value), apply };
  },
});

const transformValues = scalar({
  name: "transform_values",
  syntax: "transform_values(map, (key, value) -> value)",
  description: "The map with the lambda's values as its values.",
  example: ["transform_values(map('a', 4), (k, v) -> v * v)", '{"a":16}'],
  lambdaParameters: keyAndValue,
  resolve: ({ types }) => {
    const map = asMap(types[0]);
    if (!map || types.length !== 2) return null;
    function* apply(entries: Entry[]): LambdaSteps {
      const values = yield { lambda: 0, calls: entries };
      return entries.map(([key], i) => [key, values[i]]);
    }
    return { parameters: types, result: mapOf(map.key, types[1]), apply };
  },
});

function keyAndTwoValues(types: readonly DataType[]): DataType[] | null {
  const [a, b] = types.map(asMap);
  const key = a && b && types.length === 2 ? commonType(a.key, b.key) : null;
  return a && b && key && [key, a.value, b.value];
}

const mapZipWith = scalar({
  name: "map_zip_with",
  syntax: "map_zip_with(a, b, (key, x, y) -> value)",
  description: "A map of the lambda's value for each key of either map. A missing value is passed as NULL.",
  example: ["map_zip_with(map('a', 1), map('a', 2, 'b', 3), (k, x, y) -> x + y)", '{"a":3,"b":null}'],
  lambdaParameters: keyAndTwoValues,
  resolve: ({ types }) => {
    const offered = types.length === 3 ? keyAndTwoValues(types.slice(0, 2)) : null;
    if (!offered) return null;
    const [keyType, left, right] = offered;
    const identity = identityOf(keyType);
    function* apply(a: Entry[], b: Entry[]): LambdaSteps {
      const rows = new Map(a.map(([key, value]) => [identity(key), [key, value, null]]));
      for (const [key, value] of b) rows.set(identity(key), [key, rows.get(identity(key))?.[1] ?? null, value]);
      const calls = [...rows.values()];
      const values = yield { lambda: 0, calls };
      return calls.map(([key], i) => [key, values[i]]);
    }
    const parameters = [mapOf(keyType, left), mapOf(keyType, right), types[2]];
    return { parameters, result: mapOf(keyType, types[2]), apply };
  },
});

export const lambdas: SqlFunction[] = [
  transform,
  filter,
  quantifier(
    {
      name: "exists",
      syntax: "exists(array, x -> condition)",
      description: "Whether the condition is true for some element. NULL if it is true for none, but NULL for one.",
      example: ["exists(array(1, 8), x -> x > 5)", "t"],
    },
    true,
  ),
  quantifier(
    {
      name: "forall",
      syntax: "forall(array, x -> condition)",
      description: "Whether the condition is true for every element. NULL if it is false for none, but NULL for one.",
      example: ["forall(array(1, 8), x -> x > 5)", "f"],
    },
    false,
  ),
  aggregate,
  zipWith,
  arraySort,
  mapFilter,
  transformKeys,
  transformValues,
  mapZipWith,
];
