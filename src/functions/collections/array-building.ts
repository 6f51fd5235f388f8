import { SqlError, SqlState } from "../../columns/errors.ts";
import { textFormatter } from "../../columns/text.ts";
import { arrayOf, BOOLEAN, type DataType, INT, STRING, structOf } from "../../columns/types.ts";
import type { Value } from "../../columns/value.ts";
import { stringCaster } from "../casts/to-string.ts";
import { commonTypeOf } from "../coercion.ts";
import { type Call, type ScalarOverload, type SqlFunction, scalar } from "../declaration.ts";
import { comparatorOf } from "../operators/comparison.ts";
import { soughtType } from "./array-search.ts";
import {
  checkLength,
  elementOf,
  identityOf,
  isWhole,
  leavesOf,
  sharedElement,
  typeWithValue,
  zipped,
} from "./elements.ts";
import { fromEitherEnd } from "./subscripts.ts";

const array = scalar({
  name: "array",
  syntax: "array(value, ...), ARRAY[value, ...]",
  description: "An array of the values, in the type that they have in common.",
  example: ["array(1, 2.5, NULL)", "{1.0,2.5,NULL}"],
  resolve: ({ types, context }) => {
    const element = commonTypeOf(types, context.dialect);
    if (!element) return null;
    const apply = (...items: Value[]): Value => items;
    return { parameters: types.map(() => element), result: arrayOf(element), handlesNulls: true, apply };
  },
});

/** A NULL array stays NULL in Spark, and counts as empty in PostgreSQL. */
function resolveAddition(call: Call, add: (items: Value[], value: Value) => Value[]): ScalarOverload | null {
  const type = soughtType(call);
  if (!type || call.types.length !== 2) return null;
  const keepsNull = call.context.dialect === "hive";
  const apply = (items: Value[] | null, value: Value): Value => (!items && keepsNull ? null : add(items ?? [], value));
  return { parameters: [arrayOf(type), type], result: arrayOf(type), handlesNulls: true, apply };
}

const arrayAppend = scalar({
  name: "array_append",
  syntax: "array_append(array, value)",
  description: "The array with the value added at its end.",
  postgres: "A NULL array counts as empty.",
  example: ["array_append(array(1, 2), 9)", "{1,2,9}"],
  resolve: (call) => resolveAddition(call, (items, value) => [...items, value]),
});

const prepend = (items: Value[], value: Value): Value[] => [value, ...items];

function resolveValueFirst(call: Call): ScalarOverload | null {
  const overload = resolveAddition({ ...call, types: call.types.toReversed() }, prepend);
  if (!overload) return null;
  const apply = (value: never, items: never) => overload.apply(items, value);
  return { ...overload, parameters: overload.parameters.toReversed(), apply };
}

const arrayPrepend = scalar({
  name: "array_prepend",
  syntax: "array_prepend(array, value), array_prepend(value, array)",
  description: "The array with the value added at its start.",
  postgres: "A NULL array counts as empty, and the value comes first where either order would fit.",
  example: ["array_prepend(array(1, 2), 9)", "{9,1,2}"],
  resolve: (call) =>
    call.context.dialect === "hive"
      ? (resolveAddition(call, prepend) ?? resolveValueFirst(call))
      : (resolveValueFirst(call) ?? resolveAddition(call, prepend)),
});

function insert(items: Value[] | null, position: number | null, value: Value): Value {
  if (!items || position === null) return null;
  const offset = fromEitherEnd(position);
  const gap = new Array<Value>(Math.max(0, checkLength(Math.abs(position)) - 1 - items.length)).fill(null);
  if (offset >= 0) return items.concat(gap).toSpliced(offset, 0, value);
  return gap.concat(items).toSpliced(gap.length + items.length + offset + 1, 0, value);
}

const arrayInsert = scalar({
  name: "array_insert",
  syntax: "array_insert(array, position, value)",
  description: "The array with the value at a position, counted from 1 or back from -1. Any gap is filled with NULL.",
  example: ["array_insert(array('a', 'b'), 4, 'z')", "{a,b,NULL,z}"],
  resolve: (call) => {
    const element = elementOf(call.types[0]);
    if (!element || call.types.length !== 3 || !isWhole(call.types[1])) return null;
    const type = typeWithValue(element, call.types[2], call);
    return type && { parameters: [arrayOf(type), INT, type], result: arrayOf(type), handlesNulls: true, apply: insert };
  },
});

const arrayRemove = scalar({
  name: "array_remove",
  syntax: "array_remove(array, value)",
  description: "The array without the elements that equal the value. NULL if the value is.",
  postgres: "A NULL value removes the NULLs.",
  example: ["array_remove(array(1, 2, 1), 1)", "{2}"],
  resolve: (call) => {
    const type = soughtType(call);
    if (!type || call.types.length !== 2) return null;
    const identity = identityOf(type);
    const apply = (items: Value[] | null, value: Value): Value => {
      const unwanted = [identity(value)];
      return items?.filter((item) => !unwanted.includes(identity(item))) ?? null;
    };
    const handlesNulls = call.context.dialect === "postgres";
    return { parameters: [arrayOf(type), type], result: arrayOf(type), handlesNulls, apply };
  },
});

const arrayReplace = scalar({
  name: "array_replace",
  syntax: "array_replace(array, old, new)",
  description: "The array with new in place of each element that equals old, which may be NULL.",
  example: ["array_replace(array(1, NULL), NULL, 0)", "{1,0}"],
  resolve: (call) => {
    const sought = soughtType(call);
    const type = sought && call.types.length === 3 ? typeWithValue(sought, call.types[2], call) : null;
    if (!type) return null;
    const identity = identityOf(type);
    const apply = (items: Value[] | null, old: Value, replacement: Value): Value => {
      const unwanted = [identity(old)];
      return items?.map((item) => (unwanted.includes(identity(item)) ? replacement : item)) ?? null;
    };
    return { parameters: [arrayOf(type), type, type], result: arrayOf(type), handlesNulls: true, apply };
  },
});

const sameShape =
  (apply: (items: Value[]) => Value[]) =>
  ({ types }: Call): ScalarOverload | null =>
    types.length === 1 && elementOf(types[0]) ? { parameters: types, result: types[0], apply } : null;

const arrayCompact = scalar({
  name: "array_compact",
  syntax: "array_compact(array)",
  description: "The array without its NULLs.",
  example: ["array_compact(array(1, NULL, 2))", "{1,2}"],
  resolve: sameShape((items) => items.filter((item) => item !== null)),
});

const shuffle = scalar({
  name: "shuffle",
  syntax: "shuffle(array)",
  description: "The elements in a random order.",
  example: ["sort_array(shuffle(array(1, 2, 3)))", "{1,2,3}"],
  volatile: true,
  resolve: sameShape((items) => {
    const shuffled = [...items];
    for (let i = shuffled.length - 1; i > 0; i--) {
      const other = Math.floor(Math.random() * (i + 1));
      [shuffled[i], shuffled[other]] = [shuffled[other], shuffled[i]];
    }
    return shuffled;
  }),
});

const arrayCat = scalar({
  name: "array_cat",
  syntax: "array_cat(a, b)",
  description: "The elements of a, then those of b. A NULL array is skipped.",
  example: ["array_cat(array(1), array(2, 3))", "{1,2,3}"],
  resolve: (call) => {
    const element = sharedElement(call);
    if (!element) return null;
    const type = arrayOf(element);
    const apply = (a: Value[] | null, b: Value[] | null): Value => {
      if (!a || !b) return a ?? b;
      checkLength(a.length + b.length);
      return a.concat(b);
    };
    return { parameters: [type, type], result: type, handlesNulls: true, apply };
  },
});

/** The number of values that are stored for a value, which is what repeating it multiplies. */
function weightOf(value: Value): number {
  return Array.isArray(value) ? value.reduce((sum: number, item) => sum + weightOf(item), 0) || 1 : 1;
}

const arrayRepeat = scalar({
  name: "array_repeat",
  syntax: "array_repeat(value, count)",
  description: "An array that holds the value count times.",
  example: ["array_repeat('x', 3)", "{x,x,x}"],
  resolve: ({ types }) => {
    if (types.length !== 2 || !isWhole(types[1])) return null;
    const apply = (value: Value, count: number | null): Value => {
      if (count === null) return null;
      checkLength(count * weightOf(value));
      return new Array<Value>(Math.max(0, count)).fill(value);
    };
    return { parameters: [types[0], INT], result: arrayOf(types[0]), handlesNulls: true, apply };
  },
});

const flatten = scalar({
  name: "flatten",
  syntax: "flatten(arrays)",
  description: "The elements of an array's arrays, as one array. NULL if one of them is NULL.",
  example: ["flatten(array(array(1, 2), array(3)))", "{1,2,3}"],
  resolve: ({ types }) => {
    const inner = elementOf(types[0]);
    if (!inner || !elementOf(inner) || types.length !== 1) return null;
    const apply = (arrays: (Value[] | null)[]): Value => (arrays.includes(null) ? null : arrays.flat());
    return { parameters: types, result: inner, apply };
  },
});

const arraysZip = scalar({
  name: "arrays_zip",
  syntax: "arrays_zip(array, ...)",
  description: "Structs of the arrays' first elements, second elements and so on, with fields named 0, 1, ...",
  example: ["arrays_zip(array(1, 2), array('a'))[1]", '{"0":2,"1":null}'],
  resolve: ({ types }) => {
    const elements = types.map(elementOf);
    if (types.length === 0 || !elements.every((type) => type !== null)) return null;
    const result = arrayOf(structOf(elements.map((type, i) => ({ name: String(i), type }))));
    return { parameters: types, result, apply: (...arrays: Value[][]) => [...zipped(arrays)] };
  },
});

/** Gives a function that parts an array into its NULLs and the rest, in ascending order. */
export function sorterOf(element: DataType): (items: Value[]) => { nulls: Value[]; sorted: Value[] } {
  const compare = comparatorOf(element);
  return (items) => ({
    nulls: items.filter((item) => item === null),
    sorted: items.filter((item) => item !== null).sort(compare),
  });
}

const sortArray = scalar({
  name: "sort_array",
  syntax: "sort_array(array [, ascending])",
  description: "The array in order, by default ascending. NULL counts as the least value.",
  example: ["sort_array(array(2, NULL, 7), false)", "{7,2,NULL}"],
  resolve: ({ types: [type, ...rest] }) => {
    const element = elementOf(type);
    const hasFlag = rest.every(({ kind }) => kind === "boolean" || kind === "null");
    if (!element || element.kind === "map" || rest.length > 1 || !hasFlag) return null;
    const sort = sorterOf(element);
    const apply = (items: Value[], ascending = true): Value => {
      const { nulls, sorted } = sort(items);
      return ascending ? nulls.concat(sorted) : sorted.reverse().concat(nulls);
    };
    return { parameters: [type, ...rest.map(() => BOOLEAN)], result: type, apply };
  },
});

const LONGEST_JOINED = 100_000_000;

function join(texts: (string | null)[], separator: string, nullText: string | null = null): string {
  if (texts.length * (separator.length + (nullText?.length ?? 0)) > LONGEST_JOINED) {
    throw new SqlError(SqlState.programLimitExceeded, `joined text may have at most ${LONGEST_JOINED} characters`);
  }
  return texts.flatMap((text) => text ?? nullText ?? []).join(separator);
}

const arrayJoin = scalar({
  name: "array_join",
  syntax: "array_join(array, separator [, null_text])",
  description: "The elements as text, with the separator between them. NULLs are skipped, unless null_text is given.",
  example: ["array_join(array('a', NULL, 'c'), '-', '?')", "a-?-c"],
  resolve: ({ types: [type, ...rest], context }) => {
    const element = elementOf(type);
    if (!element || rest.length < 1 || rest.length > 2) return null;
    const format = stringCaster(element, context);
    const textOf = (item: Value): string | null => (item === null ? null : format(item));
    const apply = (items: Value[], separator: string, nullText?: string): Value =>
      join(items.map(textOf), separator, nullText);
    return { parameters: [type, ...rest.map(() => STRING)], result: STRING, apply };
  },
});

const arrayToString = scalar({
  name: "array_to_string",
  syntax: "array_to_string(array, separator [, null_text])",
  description: "Like array_join, but joins the innermost elements of nested arrays, written as PostgreSQL writes them.",
  example: ["array_to_string(ARRAY[[1, 2], [3, NULL]], '+')", "1+2+3"],
  resolve: ({ types: [type, ...rest], context }) => {
    const element = elementOf(type);
    if (!element || rest.length < 1 || rest.length > 2) return null;
    const leaves = leavesOf(element);
    const format = textFormatter(leaves.type, context.timeZone);
    const textOf = (item: Value): string | null => (item === null ? null : format(item));
    const apply = (items: Value[] | null, separator: string | null, nullText?: string | null): Value =>
      items && separator !== null ? join(leaves.of(items).map(textOf), separator, nullText) : null;
    return { parameters: [type, ...rest.map(() => STRING)], result: STRING, handlesNulls: true, apply };
  },
});

export const arrayBuilders: SqlFunction[] = [
  array,
  arrayAppend,
  arrayPrepend,
  arrayInsert,
  arrayRemove,
  arrayReplace,
  arrayCompact,
  arrayCat,
  arrayRepeat,
  flatten,
  arraysZip,
  sortArray,
  shuffle,
  arrayJoin,
  arrayToString,
];
