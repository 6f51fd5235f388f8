import { deflateRawSync } from "node:zlib";
import fc from "fast-check";
import { expect, test } from "vitest";
import * as types from "../../columns/types.ts";
import type { Value } from "../../columns/value.ts";
import { temporaryFolder } from "../testing/folder.ts";
import { expandSection } from "./chunks.ts";
import { Encoding } from "./messages.ts";
import { type Assembly, assembled, opened, signed, unsigned, written } from "./testing/files.ts";

const folder = temporaryFolder();
const coded = (dictionarySize: number) => ({ encodings: [{ kind: Encoding.dictionaryV2, dictionarySize }] });
const text: Assembly["types"] = [{ kind: "string" }];
const list: Assembly["types"] = [{ kind: "list", children: [1] }, { kind: "double" }];
const deep = Array.from({ length: 200 }, (_, i) => ({ kind: "list" as const, children: [i + 1] }));

test.each<[string, Partial<Assembly>]>([
  ["its types do not form a tree", { types: [{ kind: "list", children: [0] }] }],
  ["its types are nested more than 100 deep", { types: deep }],
  ["cannot hold the rows that it claims", { rows: 2 ** 50 }],
  ["do not add up to its number of rows", { footer: { rows: 3 } }],
  ["it is cut short", { postscript: { footerLength: 2 ** 40 } }],
  ["streams do not fit in it", { stripeFooter: { streams: [{ kind: 1, length: 2 ** 40 }] } }],
  ["an integer is out of range", { types: [{ kind: "int" }], streams: [[0, "data", signed(1, 2 ** 31)]] }],
  ["a stream ends too soon", { streams: [[0, "length", unsigned(1, 1e9)]] }],
  ["a stream ends too soon", { types: list, streams: [[0, "length", unsigned(1, 6e7)]] }],
  ["a stream ends too soon", { stripeFooter: coded(6e7) }],
  ["lengths of its values are too great", { types: list, streams: [[0, "length", unsigned(2e9, 2e9)]] }],
  ["a value is not in its dictionary", { stripeFooter: coded(0), streams: [[0, "data", unsigned(0, 0)]] }],
  [
    'in column "value", its text is not UTF-8',
    {
      streams: [
        [0, "length", unsigned(1, 1)],
        [0, "data", Buffer.from("é")],
      ],
    },
  ],
])("%s", (fault, change) => {
  const message = expect.stringMatching(`^file "data.orc" is not valid ORC: .*${fault}`);
  const read = () => opened(folder, assembled({ types: text, rows: 2, ...change })).rows();
  expect(read).toThrow(expect.objectContaining({ code: "22P04", message }));
});

test("a file of another format is told apart", () => {
  expect(() => opened(folder, Buffer.from("a,b\n1,2\n"))).toThrow('neither starts nor ends with "ORC"');
});

test("a chunk may not grow past the file's block size", () => {
  const body = deflateRawSync(new Uint8Array(2000));
  const chunk = Uint8Array.of(2 * body.length, 0, 0, ...body);
  expect(expandSection(chunk, { compression: "zlib", blockSize: 2000 })).toHaveLength(2000);
  expect(() => expandSection(chunk, { compression: "zlib", blockSize: 1999 })).toThrow("more bytes than it should");
});

test.each(["none", "zlib", "snappy", "lz4", "zstd"] as const)(
  "changed bytes give rows or a clear error: %s",
  (codec) => {
    const all = [types.BIGINT, types.STRING, types.decimalOf(30, 2), types.TIMESTAMP, types.arrayOf(types.BOOLEAN)];
    const fields = all.map((type, i) => ({ name: `c${i}`, type }));
    const row = (i: number): Value[] => [i ** 3, `é${i % 3}`, i % 4 ? 7n ** 20n : null, i * 1234567, [i > 9, null]];
    const sound = written(fields, [Array.from({ length: 60 }, (_, i) => row(i))], codec);
    const changes = fc.array(fc.tuple(fc.nat(sound.length - 1), fc.nat(255)), { minLength: 1, maxLength: 3 });
    const property = fc.property(fc.noBias(changes), fc.noBias(fc.nat(8 * sound.length)), (places, length) => {
      const bytes = Buffer.from(sound.subarray(0, length + 1));
      for (const [at, byte] of places) bytes[at] = byte;
      try {
        opened(folder, bytes).rows();
      } catch (error) {
        const [code, message] = [expect.stringMatching(/22P04|0A000/), expect.stringContaining('"data.orc"')];
        expect(error).toMatchObject({ code, message });
      }
    });
    fc.assert(property, { seed: 1, numRuns: 200 });
  },
);
