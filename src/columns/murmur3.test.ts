import { expect, test } from "vitest";
import { murmur3Bytes, murmur3Int, murmur3Long, sparkMurmur3Bytes } from "./murmur3.ts";

// The expected values are those of scikit-learn's murmurhash3_32.
test.each([
  ["", 142593372],
  ["a", -1293573533],
  ["é", 1023967903],
  ["tea", 1475383229],
  ["four", -1292538757],
  ["harbouré", 1971672892],
])("hashes %j within other bytes", (text, expected) => {
  const bytes = Buffer.from(`<${text}>`);
  expect(murmur3Bytes(bytes, 1, bytes.length - 1, 42)).toBe(expected);
});

test("all forms agree on whole words", () => {
  const bytes = new Uint8Array(Int32Array.of(-7, 123456789).buffer);
  expect(murmur3Int(-7, 42)).toBe(murmur3Bytes(bytes, 0, 4, 42));
  expect(murmur3Long(-7, 123456789, 42)).toBe(murmur3Bytes(bytes, 0, 8, 42));
  expect(sparkMurmur3Bytes(bytes, 0, 8, 42)).toBe(murmur3Bytes(bytes, 0, 8, 42));
});
