// Old writers annotate a column with a converted type, and new ones with a logical type as well.
import type { LogicalType, SchemaElement } from "./metadata.ts";

export const Converted = {
  utf8: 0,
  map: 1,
  mapKeyValue: 2,
  list: 3,
  decimal: 5,
  date: 6,
  timestampMicros: 10,
  int8: 15,
  int16: 16,
  json: 19,
  interval: 21,
} as const;

/** Intervals have no logical type. */
export type Annotation = LogicalType & { readonly interval?: object };

const integers = (isSigned: boolean): Annotation[] =>
  [8, 16, 32, 64].map((bitWidth) => ({ integer: { bitWidth, isSigned } }));

const [millis, micros] = [{ millis: {} }, { micros: {} }].map((unit) => ({ isAdjustedToUTC: true, unit }));

/** By the number of the converted type. */
const MEANINGS: readonly Annotation[] = [
  { string: {} },
  { map: {} },
  { map: {} },
  { list: {} },
  { enum: {} },
  {},
  { date: {} },
  { time: millis },
  { time: micros },
  { timestamp: millis },
  { timestamp: micros },
  ...integers(false),
  ...integers(true),
  { json: {} },
  { bson: {} },
  { interval: {} },
];

export function annotationOf({ logicalType, convertedType, precision = 0, scale = 0 }: SchemaElement): Annotation {
  // Some writers give an interval the logical type of a column of NULLs, for want of a better.
  if (logicalType && Object.keys(logicalType).length > 0 && convertedType !== Converted.interval) return logicalType;
  if (convertedType === Converted.decimal) return { decimal: { precision, scale } };
  return MEANINGS[convertedType ?? -1] ?? {};
}
