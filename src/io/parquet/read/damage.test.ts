import fc from "fast-check";
import { describe, expect, it } from "vitest";
import { SqlError } from "../../../columns/errors.ts";
import { groupOfRows } from "../../../columns/table.ts";
import { arrayOf, BOOLEAN, decimalOf, INT, mapOf, STRING } from "../../../columns/types.ts";
import { Converted } from "../annotations.ts";
import { CODECS, Encoding, PageType, Physical, Repetition } from "../metadata.ts";
import { crafted, dataPage, int32s, oneColumn, opened, type RawChunk, written } from "../testing/files.ts";

const int32 = { name: "c", type: Physical.int32 };
const text = { type: Physical.bytes, convertedType: Converted.utf8 };
const list = { ...int32, repetition: Repetition.repeated };
const one = dataPage(int32s(1), { count: 1 });
const withHeader = (changes: object) => ({ ...one, header: { ...one.header, ...changes } });
const ofChunk = (chunk: RawChunk, rows = 1) => crafted([int32], rows, [chunk]);
const dictionary = (numValues: number) => ({
  header: { type: PageType.dictionary, dictionary: { numValues, encoding: 0 } },
  body: int32s(5),
});
const code = (value: number) => dataPage([4, 2, value], { count: 1, encoding: Encoding.rleDictionary });

function failureOf(bytes: Uint8Array): string | undefined {
  try {
    opened(bytes).rows();
    return undefined;
  } catch (error) {
    if (!(error instanceof SqlError)) throw error;
    expect(error.message).toContain('file "t.parquet"');
    return `${error.code} ${error.message}`;
  }
}

describe("a file that cannot be read", () => {
  const MOST = 2 ** 31 - 1;
  const endlessRow = [
    ...int32s(8),
    2,
    0,
    0xfc,
    0xff,
    0xff,
    0xff,
    0x0f,
    1,
    ...int32s(6),
    0xfe,
    0xff,
    0xff,
    0xff,
    0x0f,
    0,
  ];
  const deep = Array.from({ length: 5000 }, () => ({ name: "g", numChildren: 1 }));
  const zstd = CODECS.indexOf("zstd");

  it.each<[Uint8Array, RegExp]>([
    [new Uint8Array(0), /^22P04 .* empty/],
    [Buffer.from("a,b\n1,2\n3,4\n5,6\n"), /^22P04 .* does not start with PAR1/],
    [ofChunk({ pages: [one] }).subarray(0, 30), /^22P04 .* cut short/],
    [Buffer.from("PARE........PARE"), /^0A000 .* encryption/],
    [ofChunk({ pages: [one] }, 2 ** 40), /^22P04 .* number of rows/],
    [ofChunk({ pages: [one], totalCompressedSize: 2 ** 40 }), /^22P04 .* outside the file/],
    [ofChunk({ pages: [withHeader({ crc: 1 })] }), /^22P04 .* column "c", .* checksum/],
    [ofChunk({ pages: [withHeader({ uncompressedPageSize: MOST })], codec: zstd }), /^22P04 .* zstd/],
    [ofChunk({ pages: [dictionary(MOST), code(0)] }), /^22P04 .* ends before/],
    [ofChunk({ pages: [dictionary(1), code(1)] }), /^22P04 .* code is out of range/],
    [ofChunk({ pages: [code(0)] }), /^22P04 .* dictionary that is not there/],
    [oneColumn({ ...int32, convertedType: Converted.int8 }, 1, int32s(128)), /^22P04 .* TINYINT/],
    [oneColumn(text, 2, [...int32s(1), 0xc3, ...int32s(1), 0xa9]), /^22P04 .* not UTF-8/],
    [
      crafted([list], 1, [{ pages: [dataPage([], { repetitions: [1, 0, 1], definitions: [1, 0, 0] })] }]),
      /^22P04 .* empty/,
    ],
    [crafted([list], 1, [{ pages: [dataPage(endlessRow, { count: MOST })] }]), /^54000 .* list items/],
    [crafted([...deep, int32], 1, [{ pages: [one] }]), /^54000 .* nesting/],
  ])("case %# says why", (bytes, failure) => {
    expect(failureOf(bytes)).toMatch(failure);
  });

  it("leaves the other columns readable", () => {
    const chunks = [{ pages: [one], codec: CODECS.indexOf("lzo") }, { pages: [one] }];
    const bytes = crafted([int32, { ...int32, name: "d" }], 1, chunks, { columns: 2 });
    expect(failureOf(bytes)).toMatch(/^0A000 column "c" .* lzo/);
    expect(opened(bytes).rows([1])).toEqual([[1]]);
  });
});

it("meets any changed bytes with values or a clear error", () => {
  const types = [STRING, mapOf(INT, arrayOf(BOOLEAN)), decimalOf(20, 1)];
  const rows = Array.from({ length: 20 }, (_, i) => [`v${i % 3}`, i % 4 ? [[i, [true, null]]] : null, i]);
  const fields = types.map((type, i) => ({ name: `c${i}`, type }));
  // Our own pages have checksums, which would stop each change before it reaches a decoder.
  const unchecked = crafted([list], 2, [
    {
      pages: [
        dictionary(1),
        dataPage([3, 3, 0, 0, 0], { repetitions: [1, 0, 1, 0], definitions: [1, 1, 1, 0], encoding: 8 }),
      ],
    },
  ]);
  const files = [written(fields, [groupOfRows(types, rows)]), unchecked];
  expect(files.map(failureOf)).toEqual([undefined, undefined]);
  const changes = fc.array(fc.tuple(fc.nat(), fc.nat(255)), { minLength: 1, maxLength: 3 });
  const property = fc.property(fc.constantFrom(...files), changes, (file, edits) => {
    const bytes = Uint8Array.from(file);
    for (const [at, byte] of edits) bytes[at % bytes.length] = byte;
    expect(failureOf(bytes) ?? "read").toMatch(/^(read|22P04|0A000|54000)/);
  });
  fc.assert(property, { seed: 1, numRuns: 600 });
});
