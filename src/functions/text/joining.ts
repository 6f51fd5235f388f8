import { SqlError, SqlState } from "../../columns/errors.ts";
import { type Formatter, textFormatter } from "../../columns/text.ts";
import { arrayOf, BINARY, type DataType, INT, isNested, NULL, STRING } from "../../columns/types.ts";
import type { Value } from "../../columns/value.ts";
import { stringCaster } from "../casts/to-string.ts";
import { commonTypeOf } from "../coercion.ts";
import { type Call, type FunctionFamily, type ScalarOverload, scalar } from "../declaration.ts";
import { choose, overloads } from "../overloads.ts";
import {
  checkLength,
  chooseTextOrBytes,
  countCharacters,
  isPostgres,
  joinTexts,
  overBytes,
  sliceCharacters,
} from "./characters.ts";
import { resolveJsonConcat } from "./json/operators.ts";

const isArray = ({ kind }: DataType): boolean => kind === "array";

/** PostgreSQL reads a quoted constant as whatever type stands beside it. */
const isUntyped = (call: Call, index: number): boolean => isPostgres(call) && typeof call.constants[index] === "string";

function resolveTextConcat(call: Call): ScalarOverload | null {
  const { types } = call;
  const text: ScalarOverload = { parameters: types.map(() => STRING), result: STRING, apply: joinTexts };
  const takesAsBytes = (type: DataType, i: number): boolean =>
    type.kind === "binary" || type.kind === "null" || isUntyped(call, i);
  const isBinary = types.some(({ kind }) => kind === "binary") && types.every(takesAsBytes);
  return choose(call, [isBinary ? overBytes(text) : text]);
}

/** An argument that is one element, and no array of them, is added as it is. */
function resolveArrayConcat(call: Call): ScalarOverload | null {
  const depth = (type: DataType): number => (type.kind === "array" ? 1 + depth(type.element) : 0);
  const spellsArray = (i: number): boolean => isUntyped(call, i) && (call.constants[i] as string).startsWith("{");
  const types = call.types.map((type, i) => (spellsArray(i) ? NULL : type));
  const deepest = Math.max(...types.map(depth));
  const isElement = types.map((type) => type.kind !== "null" && depth(type) < deepest && !isEmptyArray(type));
  const result = commonTypeOf(
    types.map((type, i) => (isElement[i] ? arrayOf(type) : type)),
    call.context.dialect,
  );
  if (result?.kind !== "array") return null;
  const apply = (...values: Value[]): Value => {
    const arrays = values.map((value, i) => (isElement[i] ? [value] : value)).filter((array) => array !== null);
    checkLength(arrays.reduce((sum: number, array) => sum + (array as Value[]).length, 0));
    return arrays.length === 0 ? null : ([] as Value[]).concat(...(arrays as Value[][]));
  };
  const parameters = isElement.map((single) => (single ? result.element : result));
  return { parameters, result, handlesNulls: isPostgres(call), apply };
}

const isEmptyArray = (type: DataType): boolean => type.kind === "array" && type.element.kind === "null";

function resolveConcat(call: Call): ScalarOverload | null {
  return call.types.some(isArray) ? resolveArrayConcat(call) : resolveTextConcat(call);
}

/** Joins values of any types, leaving out NULLs. Under hive an array stands for its elements. */
function joiner(call: Call, types: readonly DataType[]): (separator: string, values: readonly Value[]) => string {
  const { context } = call;
  const spreads = types.map((type) => isArray(type) && !isPostgres(call));
  const formats = types.map((type): Formatter => {
    if (isPostgres(call)) return textFormatter(type, context.timeZone);
    return stringCaster(type.kind === "array" ? type.element : type, context);
  });
  return (separator, values) => {
    let joined: string | null = null;
    for (let i = 0; i < values.length; i++) {
      for (const item of spreads[i] ? ((values[i] ?? []) as Value[]) : [values[i]]) {
        if (item !== null) joined = joined === null ? formats[i](item) : joined + separator + formats[i](item);
      }
      checkLength(joined?.length ?? 0);
    }
    return joined ?? "";
  };
}

function resolveConcatWithSeparator(call: Call): ScalarOverload | null {
  const [separatorType, ...types] = call.types;
  if (!separatorType || isNested(separatorType)) return null;
  const join = joiner(call, types);
  const apply = (separator: string | null, ...values: Value[]): Value =>
    separator === null ? null : join(separator, values);
  return { parameters: [STRING, ...types], result: STRING, handlesNulls: true, apply };
}

function resolvePad(call: Call, side: "left" | "right"): ScalarOverload | null {
  const padder = (blank: string): ScalarOverload & { optional: number } => ({
    parameters: [STRING, INT, STRING],
    optional: 1,
    result: STRING,
    apply: (text: string, length: number, filler = blank) => {
      const missing = length - countCharacters(text);
      if (missing <= 0 || filler === "") return sliceCharacters(text, 0, length);
      checkLength(length);
      const padding = sliceCharacters(filler.repeat(Math.ceil(missing / countCharacters(filler))), 0, missing);
      return side === "left" ? padding + text : text + padding;
    },
  });
  const isBinary = call.types[0]?.kind === "binary" && call.types[2]?.kind !== "string";
  return choose(call, [isBinary ? overBytes(padder("\0")) : padder(" ")]);
}

function repeat(text: string, times: number): string {
  checkLength(text.length * times);
  return text.repeat(Math.max(times, 0));
}

function resolveElt(call: Call): ScalarOverload | null {
  const choices = call.types.slice(1);
  const type = choices.every(({ kind }) => kind === "binary") ? BINARY : STRING;
  const apply = (index: number | null, ...values: Value[]): Value => {
    if (index === null) return null;
    if (index >= 1 && index <= values.length) return values[index - 1];
    throw new SqlError(SqlState.arraySubscriptError, `elt index ${index} is not between 1 and ${values.length}`);
  };
  return choose(call, [{ parameters: [INT, type], rest: type, result: type, handlesNulls: true, apply }]);
}

function resolveReverse(call: Call): ScalarOverload | null {
  const { types } = call;
  if (types.length === 1 && isArray(types[0])) {
    return { parameters: types, result: types[0], apply: (items: Value[]) => items.toReversed() };
  }
  return chooseTextOrBytes(call, {
    parameters: [STRING],
    result: STRING,
    apply: (text: string) => [...text].reverse().join(""),
  });
}

export const joining: FunctionFamily = {
  title: "Building text",
  functions: [
    scalar({
      name: "||",
      syntax: "a || b",
      description:
        "Joins text, binary values, arrays or JSONB values, or adds an element to an array. NULL if either is NULL.",
      postgres: "A NULL array counts as empty.",
      example: ["'gate ' || 12", "gate 12"],
      resolve: (call) => resolveJsonConcat(call) ?? resolveConcat(call),
    }),
    scalar({
      name: "concat",
      syntax: "concat(a, b, ...)",
      description: "Joins text, binary values or arrays. NULL if any is NULL.",
      postgres: "NULLs are left out, and the result is always text.",
      example: ["concat('row', '-', 7)", "row-7"],
      resolve: (call) => {
        if (!isPostgres(call)) return resolveConcat(call);
        const join = joiner(call, call.types);
        return {
          parameters: call.types,
          result: STRING,
          handlesNulls: true,
          apply: (...values: Value[]) => join("", values),
        };
      },
    }),
    scalar({
      name: "concat_ws",
      syntax: "concat_ws(separator, a, b, ...)",
      description: "Joins values, and the elements of arrays, with a separator. NULLs are left out.",
      postgres: "An array is written whole, in braces.",
      example: ["concat_ws('/', 'usr', NULL, 'bin')", "usr/bin"],
      resolve: resolveConcatWithSeparator,
    }),
    scalar({
      name: "lpad",
      syntax: "lpad(text, length [, filler])",
      description: "Fills text on the left to a length, by default with spaces (zeros for binary). Longer text is cut.",
      example: ["lpad('42', 5, '0')", "00042"],
      resolve: (call) => resolvePad(call, "left"),
    }),
    scalar({
      name: "rpad",
      syntax: "rpad(text, length [, filler])",
      description: "Like `lpad`, but fills on the right.",
      example: ["rpad('ab', 5, '.-')", "ab.-."],
      resolve: (call) => resolvePad(call, "right"),
    }),
    scalar({
      name: "repeat",
      syntax: "repeat(text, n)",
      description: "The text n times. Functions that build text refuse a result beyond 2²⁶ characters.",
      example: ["repeat('na', 3)", "nanana"],
      resolve: overloads<ScalarOverload>({ parameters: [STRING, INT], result: STRING, apply: repeat }),
    }),
    scalar({
      name: "space",
      syntax: "space(n)",
      description: "n spaces.",
      example: ["'a' || space(3) || 'b'", "a   b"],
      resolve: overloads<ScalarOverload>({ parameters: [INT], result: STRING, apply: (n: number) => repeat(" ", n) }),
    }),
    scalar({
      name: "reverse",
      syntax: "reverse(x)",
      description: "The characters of text, the bytes of a binary value or the elements of an array, last first.",
      example: ["reverse('drawer')", "reward"],
      resolve: resolveReverse,
    }),
    scalar({
      name: "elt",
      syntax: "elt(n, a, b, ...)",
      description: "The n-th of the other arguments, counting from 1.",
      example: ["elt(2, 'low', 'mid', 'high')", "mid"],
      resolve: resolveElt,
    }),
  ],
};
