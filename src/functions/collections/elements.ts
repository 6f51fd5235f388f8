import { quoteForMessage, SqlError, SqlState } from "../../columns/errors.ts";
import { textFormatter } from "../../columns/text.ts";
import {
  countsFromZero,
  type DataType,
  isDatetime,
  isInteger,
  isNested,
  type MapType,
  mapOf,
  NULL,
  sameType,
} from "../../columns/types.ts";
import { type Interval, type Value, valueKey } from "../../columns/value.ts";
import { commonType, commonTypeOf } from "../coercion.ts";
import type { Call, CallContext } from "../declaration.ts";
import { intervalLength } from "../time-arithmetic.ts";

// What the functions on arrays and maps share: their typing rules, equality and limits.

export function firstSubscriptOf(array: DataType, { dialect }: CallContext): number {
  return dialect === "postgres" && !countsFromZero(array) ? 1 : 0;
}

export type Entry = [key: Value, value: Value];

const MOST_ELEMENTS = 10_000_000;

/** Refuses an array that is too long, before it is built. */
export function checkLength(length: number): number {
  if (length <= MOST_ELEMENTS) return length;
  throw new SqlError(SqlState.programLimitExceeded, `an array may have at most ${MOST_ELEMENTS} elements`, {
    hint: "generate_series gives any number of rows.",
  });
}

/** The type of an array's elements, or null for what is no array. A bare NULL passes for one. */
export function elementOf(type: DataType | undefined): DataType | null {
  if (type?.kind === "array") return type.element;
  return type?.kind === "null" ? NULL : null;
}

/** The type as a map, or null. A bare NULL passes for one. */
export function asMap(type: DataType | undefined): MapType | null {
  if (type?.kind === "map") return type;
  return type?.kind === "null" ? mapOf(NULL, NULL) : null;
}

/** Whether the type may be cast to an index or a count without losing a fraction. */
export function isWhole(type: DataType): boolean {
  return isInteger(type) || type.kind === "null" || type.kind === "string";
}

/** The type in which elements meet a value. Text is read as another type only where SQL has no better literal. */
export function typeWithValue(element: DataType, value: DataType, { context }: Call): DataType | null {
  const mixesText = (element.kind === "string") !== (value.kind === "string");
  if (!mixesText || element.kind === "null" || value.kind === "null")
    return commonType(element, value, context.dialect);
  return value.kind === "string" && (context.dialect === "postgres" || isDatetime(element)) ? element : null;
}

/** The second argument, if it is a constant whose value a cast to `type` leaves as it is; otherwise null. */
export function soughtConstant({ types, constants }: Call, type: DataType): Value {
  const isUnchanged = sameType(type, types[1]) || (type.kind === "bigint" && isInteger(types[1]));
  return isUnchanged ? (constants[1] ?? null) : null;
}

/** The element type in which the call's two arrays meet. One of them may be text, such as `'{1,2}'`. */
export function sharedElement({ types, context }: Call): DataType | null {
  const elements = types.filter((type) => type.kind !== "string").map(elementOf);
  if (types.length !== 2 || elements.length === 0 || !elements.every((type) => type !== null)) return null;
  const hasText = elements.some((type) => type.kind === "string");
  if (hasText && elements.some((type) => type.kind !== "string" && type.kind !== "null")) return null;
  return commonTypeOf(elements, context.dialect);
}

/** Gives stand-ins for values, which a `Set` or a `Map` finds equal exactly when the values are not distinct. */
export function identityOf(type: DataType): (value: Value) => Value {
  if (type.kind === "interval") return (value) => value && intervalLength(value as Interval);
  return isNested(type) || type.kind === "binary" ? valueKey : (value) => value;
}

/** Gives the first position of a value, NULL included, from `start` on; -1 if there is none. */
export function finderOf(type: DataType): (items: Value[], value: Value, start?: number) => number {
  const identity = identityOf(type);
  return (items, value, start = 0) => {
    const wanted = identity(value);
    for (let i = start; i < items.length; i++) {
      const item = identity(items[i]);
      if (item === wanted || Object.is(item, wanted)) return i;
    }
    return -1;
  };
}

/** Gives a function that passes on entries that make a map, and throws for a key that is NULL or repeated. */
export function mapChecker(key: DataType, { context }: Call): (entries: Entry[]) => Entry[] {
  const identity = identityOf(key);
  return (entries) => {
    const seen = new Set<Value>();
    for (const [value] of entries) {
      if (value === null) throw new SqlError(SqlState.nullValueNotAllowed, "a map's key cannot be NULL");
      if (seen.size === seen.add(identity(value)).size) {
        const text = quoteForMessage(textFormatter(key, context.timeZone)(value));
        throw new SqlError(SqlState.invalidParameterValue, `the map has the key ${text} more than once`);
      }
    }
    return entries;
  };
}

/** PostgreSQL sees nested arrays as one array of several dimensions. This gives its element type and its elements. */
export function leavesOf(element: DataType): { type: DataType; of(items: Value[]): Value[] } {
  if (element.kind !== "array") return { type: element, of: (items) => items };
  const inner = leavesOf(element.element);
  return { type: inner.type, of: (items) => items.flatMap((item) => (item ? inner.of(item as Value[]) : [])) };
}

/** Rows of the arrays' first elements, second elements and so on; NULL where an array has ended. */
export function* zipped(arrays: readonly (Value[] | null)[]): Generator<Value[]> {
  const length = Math.max(0, ...arrays.map((items) => items?.length ?? 0));
  for (let i = 0; i < length; i++) yield arrays.map((items) => items?.[i] ?? null);
}
