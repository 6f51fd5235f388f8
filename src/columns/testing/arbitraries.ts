import fc from "fast-check";
import { vectorOf } from "../build.ts";
import { rowRange } from "../gather.ts";
import { arrayOf, BIGINT, BINARY, BOOLEAN, DOUBLE, INT, STRING, structOf } from "../types.ts";
import { toExact } from "../value.ts";
import { dictionaryVector, withNulls } from "../vector.ts";

const text = fc.string({ unit: fc.constantFrom("a", "b", "\0", "é", "ﬁ", "😀"), maxLength: 7 });
const small = fc.integer({ min: -3, max: 3 });
const orNull = (values) => fc.option(values, { freq: 5 });

/** A type of each layout, with values that repeat and that sit at its edges. */
const KINDS = [
  [BOOLEAN, fc.boolean()],
  [INT, fc.oneof(small, fc.integer())],
  [DOUBLE, fc.oneof(small, fc.double())],
  [BIGINT, fc.oneof(small, fc.maxSafeInteger())],
  [
    BIGINT,
    fc.oneof(small, fc.constantFrom(2n ** 53n, 2n ** 53n + 1n), fc.bigInt(-(2n ** 63n), 2n ** 63n - 1n).map(toExact)),
  ],
  [STRING, text],
  [BINARY, fc.uint8Array({ maxLength: 4, max: 2 })],
  [arrayOf(STRING), fc.array(orNull(text), { maxLength: 2 })],
  [
    structOf([
      { name: "a", type: INT },
      { name: "b", type: STRING },
    ]),
    fc.tuple(orNull(small), orNull(text)),
  ],
];

function dictionaryCoded(vector) {
  return vector.encoding === "utf8" && vector.length > 0
    ? dictionaryVector(rowRange(0, vector.length), withNulls(vector, null), vector.nulls)
    : vector;
}

/** `{ type, values, vectorOf(values) }`, where text is sometimes dictionary-coded. */
export function columnArbitrary(length) {
  return fc.tuple(fc.constantFrom(...KINDS), fc.boolean()).chain(([[type, value], isCoded]) =>
    fc.array(orNull(value), { minLength: length, maxLength: length }).map((values) => ({
      type,
      values,
      vectorOf: (some) => (isCoded ? dictionaryCoded(vectorOf(type, some)) : vectorOf(type, some)),
    })),
  );
}

export const tableArbitrary = fc
  .integer({ min: 1, max: 150 })
  .chain((length) => fc.array(columnArbitrary(length), { minLength: 1, maxLength: 3 }));
