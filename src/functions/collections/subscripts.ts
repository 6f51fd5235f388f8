import { SqlError, SqlState } from "../../columns/errors.ts";
import { arrayOf, countsFromZero, type DataType, INT, mapOf } from "../../columns/types.ts";
import type { Value } from "../../columns/value.ts";
import { commonType } from "../coercion.ts";
import { type Call, type ScalarOverload, type SqlFunction, scalar } from "../declaration.ts";
import { fieldIndex } from "../operators/structs.ts";
import { constantArgument } from "../overloads.ts";
import { type Entry, elementOf, firstSubscriptOf, identityOf, isWhole, soughtConstant } from "./elements.ts";
import { elementKernel, mapValueKernel } from "./lookup-kernels.ts";

/** One of the ways to number an array's elements. */
interface Indexing {
  /** The offset from the start, or back from the end if negative. Infinity for an index that no array has. */
  offsetOf(index: number): number;
  /** If present, an index outside the array is an error with this hint; otherwise it gives NULL. */
  hint?: string;
}

const fromZero = (index: number): number => (index < 0 ? Infinity : index);
const fromOne = (index: number): number => fromZero(index - 1);

export function fromEitherEnd(index: number): number {
  if (index !== 0) return index > 0 ? index - 1 : index;
  throw new SqlError(SqlState.arraySubscriptError, "the index 0 is not valid here", {
    hint: "The first element is 1, and the last is -1.",
  });
}

function resolveElement({ types, constants }: Call, { offsetOf, hint }: Indexing): ScalarOverload | null {
  const element = elementOf(types[0]);
  if (!element || types.length !== 2 || !isWhole(types[1])) return null;
  const apply = (items: Value[], index: number): Value => {
    const item = items.at(offsetOf(index));
    if (item !== undefined || !hint) return item ?? null;
    const message = `the index ${index} is outside an array of length ${items.length}`;
    throw new SqlError(SqlState.arraySubscriptError, message, { hint });
  };
  const index = constants[1];
  const hasKernel = typeof index === "number" && (index !== 0 || offsetOf === fromZero);
  const vectorized = hasKernel ? elementKernel(offsetOf(index), { mustExist: hint !== undefined }) : undefined;
  return { parameters: [arrayOf(element), INT], result: element, apply, vectorized };
}

/** The type in which a map's keys meet a key that is looked for. */
export function lookupType(key: DataType, wanted: DataType): DataType | null {
  return key.kind !== "null" && (wanted.kind === "string" || key.kind === "string") ? key : commonType(key, wanted);
}

function resolveMapValue(call: Call): ScalarOverload | null {
  const { types } = call;
  const [map, wanted] = types;
  if (map?.kind !== "map" || types.length !== 2) return null;
  const key = lookupType(map.key, wanted);
  if (!key) return null;
  const identity = identityOf(key);
  const apply = (entries: Entry[], value: Value): Value => {
    const sought = identity(value);
    for (const entry of entries) {
      const found = identity(entry[0]);
      if (found === sought || Object.is(found, sought)) return entry[1];
    }
    return null;
  };
  const constant = soughtConstant(call, key);
  const vectorized = constant === null ? undefined : mapValueKernel(constant);
  return { parameters: [mapOf(key, map.value), key], result: map.value, apply, vectorized };
}

function resolveField(call: Call): ScalarOverload | null {
  const [struct, name] = call.types;
  if (struct.kind !== "struct" || name.kind !== "string") return null;
  const index = fieldIndex(struct, String(constantArgument(call, 1, "a field's name")));
  return { parameters: call.types, result: struct.fields[index].type, apply: (fields: Value[]) => fields[index] };
}

const SUBSCRIPTS = {
  hive: { offsetOf: fromZero, hint: "Subscripts count from 0. get(array, index) gives NULL outside the array." },
  postgres: { offsetOf: fromOne },
};

const subscript = scalar({
  name: "[]",
  syntax: "array[index], map[key], struct['field']",
  description:
    "An array's element, counting from 0; an index outside it is an error. A map's value, or NULL if it lacks the key.",
  postgres: "Elements count from 1, and an index outside the array gives NULL.",
  example: ["array('a', 'b', 'c')[1]", "b"],
  resolve: (call) =>
    resolveElement(call, countsFromZero(call.types[0]) ? { offsetOf: fromZero } : SUBSCRIPTS[call.context.dialect]) ??
    resolveMapValue(call) ??
    resolveField(call),
});

const range = scalar({
  name: "[:]",
  syntax: "array[first:last]",
  description: "The elements from one subscript to another, both included. Either may be left out.",
  postgres: "Elements count from 1.",
  example: ["array('a', 'b', 'c')[1:2]", "{b,c}"],
  resolve: ({ types: [array, ...bounds], context }) => {
    if (array.kind !== "array" || !bounds.every(isWhole)) return null;
    const base = firstSubscriptOf(array, context);
    const apply = (items: Value[], first: number, last: number): Value =>
      items.slice(Math.max(0, first - base), Math.max(0, last - base + 1));
    return { parameters: [array, INT, INT], result: array, apply };
  },
});

const elementAt = scalar({
  name: "element_at",
  syntax: "element_at(array, index), element_at(map, key)",
  description:
    "An array's element, counting from 1, or back from -1; an index outside it is an error. A map's value, or NULL.",
  example: ["element_at(array('a', 'b', 'c'), -1)", "c"],
  resolve: (call) =>
    resolveElement(call, { offsetOf: fromEitherEnd, hint: "try_element_at gives NULL outside the array." }) ??
    resolveMapValue(call),
});

const tryElementAt = scalar({
  name: "try_element_at",
  syntax: "try_element_at(array, index), try_element_at(map, key)",
  description: "Like element_at, but gives NULL for an index past either end.",
  example: ["try_element_at(array('a', 'b'), 3)", "NULL"],
  resolve: (call) => resolveElement(call, { offsetOf: fromEitherEnd }) ?? resolveMapValue(call),
});

const get = scalar({
  name: "get",
  syntax: "get(array, index)",
  description: "An array's element, counting from 0; NULL for an index outside it.",
  example: ["get(array('a', 'b'), 0)", "a"],
  resolve: (call) => resolveElement(call, { offsetOf: fromZero }),
});

const slice = scalar({
  name: "slice",
  syntax: "slice(array, start, length)",
  description: "Up to length elements, from the position start, which counts from 1 or back from -1.",
  example: ["slice(array(10, 20, 30, 40), -3, 2)", "{20,30}"],
  resolve: ({ types: [array, ...bounds] }) => {
    const element = elementOf(array);
    if (!element || bounds.length !== 2 || !bounds.every(isWhole)) return null;
    const apply = (items: Value[], start: number, length: number): Value => {
      if (length < 0) throw new SqlError(SqlState.invalidParameterValue, "a slice's length cannot be negative");
      const first = fromEitherEnd(start) + (start < 0 ? items.length : 0);
      return first < 0 ? [] : items.slice(first, first + length);
    };
    return { parameters: [arrayOf(element), INT, INT], result: arrayOf(element), apply };
  },
});

export const subscripts: SqlFunction[] = [subscript, range, elementAt, tryElementAt, get, slice];
