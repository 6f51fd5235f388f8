// What other writers make and ours does not.
import fc from "fast-check";
import { describe, expect, it } from "vitest";
import { compress } from "../../compression/index.ts";
import { Converted } from "../annotations.ts";
import { ByteReader, ByteWriter } from "../bytes.ts";
import { CODECS, Encoding, PageType, Physical, Repetition, type SchemaElement, type Statistics } from "../metadata.ts";
import { crafted, dataPage, int32s, int64s, oneColumn, opened, type RawPage } from "../testing/files.ts";
import { writeHybrid } from "../write/encodings.ts";
import { DeltaDecoder } from "./delta.ts";
import { HybridDecoder } from "./hybrid.ts";

const { optional, repeated } = Repetition;
const [int32, int64, byteArray] = [{ type: Physical.int32 }, { type: Physical.int64 }, { type: Physical.bytes }];
const text = { ...byteArray, convertedType: Converted.utf8 };
const fixed = (typeLength: number) => ({ type: Physical.fixed, typeLength });
const ascii = (value: string): number[] => [...Buffer.from(value)];

function column(bytes: Uint8Array) {
  const file = opened(bytes);
  return [file.types[0], file.rows().map(([value]) => value)];
}

/** The slow twin of the unpacking loops. */
function packed(values: readonly bigint[], width: number, count: number): number[] {
  const all = values.reduceRight((sum, value) => (sum << BigInt(width)) | value, 0n);
  return Array.from({ length: (count * width) / 8 }, (_, i) => Number((all >> BigInt(8 * i)) & 255n));
}

function zigzag(value: bigint): number[] {
  const bytes: number[] = [];
  let rest = value < 0n ? -2n * value - 1n : 2n * value;
  for (; rest >= 128n; rest >>= 7n) bytes.push(Number(rest & 127n) | 128);
  return [...bytes, Number(rest)];
}

/** In blocks of 32 values, with one miniblock each. There are under 128 values. */
function deltas(given: readonly (bigint | number)[]): number[] {
  const values = given.map(BigInt);
  const steps = values.slice(1).map((value, i) => BigInt.asIntN(64, value - values[i]));
  const bytes = [32, 1, values.length, ...zigzag(values[0])];
  for (let at = 0; at < steps.length; at += 32) {
    const block = steps.slice(at, at + 32);
    const [least] = block.toSorted((a, b) => Number(a - b));
    const above = block.map((step) => step - least);
    const width = Math.max(...above.map((step) => (step === 0n ? 0 : step.toString(2).length)));
    bytes.push(...zigzag(least), width, ...packed(above, width, 32));
  }
  return bytes;
}

describe("encodings", () => {
  it("unpacks any width, in any steps", () => {
    const property = fc.property(
      fc.nat(31),
      fc.array(fc.nat(), { minLength: 48, maxLength: 48 }),
      fc.nat(48),
      (width, any, cut) => {
        const values = any.map((value) => value % 2 ** width);
        const bytes = Uint8Array.from([2 * 6 + 1, ...packed(values.map(BigInt), width, 48)]);
        const [decoder, out] = [new HybridDecoder(bytes, 2 ** width - 1, width), new Int32Array(48)];
        decoder.read(out, 0, cut);
        decoder.read(out, cut, 48 - cut);
        expect([...out]).toEqual(values);
      },
    );
    fc.assert(property, { seed: 1, numRuns: 200 });
  });

  it("decodes more values than one block of the kernel holds", () => {
    const values = Int32Array.from({ length: 30_000 }, (_, i) => (i % 1000 < 100 ? 7 : (i * i) % 5003));
    const [output, out] = [new ByteWriter(), new Int32Array(values.length)];
    writeHybrid(output, values, 13);
    const decoder = new HybridDecoder(output.finish(), 5002);
    decoder.read(out, 0, 131);
    decoder.read(out, 131, values.length - 131);
    expect(out.every((value, i) => value === values[i])).toBe(true);
    expect(() => new HybridDecoder(output.finish(), 4990).read(out, 0, out.length)).toThrow("out of range");
  });

  it("adds up deltas that wrap round, in any steps", () => {
    const longs = fc.integer({ min: 1, max: 63 }).chain((bits) => {
      const limit = 2n ** BigInt(bits);
      return fc.array(fc.bigInt(-limit, limit - 1n), { minLength: 1, maxLength: 100, size: "max" });
    });
    const property = fc.property(longs, fc.nat(100), (values, anyCut) => {
      const decoder = new DeltaDecoder(new ByteReader(Uint8Array.from(deltas(values))));
      const [words, cut] = [new Int32Array(2 * values.length), 2 * (anyCut % values.length)];
      for (const part of [words.subarray(0, cut), words.subarray(cut)]) decoder.read(part, 2);
      expect([...new BigInt64Array(words.buffer)]).toEqual(values);
    });
    fc.assert(property, { seed: 1, numRuns: 200 });
  });

  it.each<[keyof typeof Encoding, object, number[], unknown[]]>([
    ["deltaBinaryPacked", int32, deltas([7, -2, 2 ** 31 - 1]), [7, -2, 2 ** 31 - 1]],
    ["deltaLengthByteArray", text, [...deltas([2, 0, 1]), ...ascii("abc")], ["ab", "", "c"]],
    ["deltaByteArray", text, [...deltas([0, 2, 1]), ...deltas([3, 1, 0]), ...ascii("carb")], ["car", "cab", "c"]],
    ["byteStreamSplit", int32, [1, 2, 0, 1, 0, 0, 0, 0], [1, 258]],
    ["rle", { type: Physical.boolean }, [...int32s(4), 4, 1, 2, 0], [true, true, false]],
  ])("reads %s", (encoding, element, bytes, values) => {
    expect(column(oneColumn(element, values.length, bytes, Encoding[encoding]))[1]).toEqual(values);
  });
});

describe("pages", () => {
  const optionalInts = (rows: number, pages: RawPage[], codec = 0) =>
    column(crafted([{ name: "c", ...int32, repetition: optional }], rows, [{ pages, codec }]))[1];

  it("falls back from a dictionary to plain values", () => {
    const pages = [
      { header: { type: PageType.dictionary, dictionary: { numValues: 2, encoding: 2 } }, body: int32s(10, 20) },
      dataPage([1, 3, 0b01], { definitions: [1, 1, 0, 1], encoding: Encoding.plainDictionary }),
      dataPage([], { definitions: [1, 0], encoding: Encoding.rleDictionary }),
      dataPage(int32s(30), { definitions: [1, 1] }),
    ];
    expect(optionalInts(5, pages)).toEqual([20, null, 10, null, 30]);
  });

  it.each([true, false])("of version 2 compress only their values, if anything (%s)", (isCompressed) => {
    const dataV2 = {
      numValues: 3,
      encoding: 0,
      definitionLevelsByteLength: 2,
      repetitionLevelsByteLength: 0,
      isCompressed,
    };
    const values = Uint8Array.from(int32s(4, 5));
    const body = [3, 0b110, ...(isCompressed ? compress("snappy", values) : values)];
    const header = { type: PageType.dataV2, uncompressedPageSize: 10, dataV2 };
    expect(optionalInts(3, [{ header, body }], CODECS.indexOf("snappy"))).toEqual([null, 4, 5]);
  });

  it("may have levels that are packed from the highest bit", () => {
    const data = { numValues: 3, encoding: 0, definitionLevelEncoding: Encoding.bitPacked, repetitionLevelEncoding: 0 };
    const page = { header: { type: PageType.data, data }, body: [0b0110_0000, ...int32s(4, 5)] };
    expect(optionalInts(3, [page])).toEqual([null, 4, 5]);
  });

  it("may be in Hadoop's LZ4, or in a bare block under its number", () => {
    const { header, body } = dataPage(int32s(4, 5), { definitions: [1, 1, 1] });
    const sized = (bytes: Iterable<number>, size = [...bytes].length): number[] => [
      ...int32s(size).reverse(),
      ...bytes,
    ];
    const lz4 = (bytes: readonly number[]): Uint8Array => compress("lz4", Uint8Array.from(bytes));
    const framed = sized([...sized(lz4(body.slice(0, 5))), ...sized(lz4(body.slice(5)))], body.length);
    for (const each of [framed, [...lz4(body)]]) {
      const page = { header: { ...header, uncompressedPageSize: body.length }, body: each };
      expect(optionalInts(2, [page], CODECS.indexOf("hadoop lz4"))).toEqual([4, 5]);
    }
  });
});

describe("types", () => {
  const timestamp = (unit: object) => ({ ...int64, logicalType: { timestamp: { isAdjustedToUTC: false, unit } } });
  const decimal = (precision: number) => ({ convertedType: Converted.decimal, precision, scale: 1 });
  const time = { ...int64, logicalType: { time: { isAdjustedToUTC: false, unit: { nanos: {} } } } };
  const uuid = { ...fixed(16), logicalType: { uuid: {} } };
  const half = { ...fixed(2), logicalType: { float16: {} } };
  const int96 = (nanos: bigint, day: number) => [...int64s(nanos), ...int32s(day)];
  // Spark adds the Julian epoch in 64 bits, which overflows for this instant.
  const [far, day] = [9_089_380_393_200_000_000n, 86_400_000_000n];
  const wrapped = BigInt.asIntN(64, far + 2_440_588n * day);

  it.each<[object, number[], string, unknown[]]>([
    [{ ...int32, convertedType: 11 }, int32s(255), "SMALLINT", [255]],
    [{ ...int32, convertedType: 13 }, int32s(-1), "BIGINT", [2 ** 32 - 1]],
    [{ ...int64, convertedType: 14 }, int64s(-1n, 1n), "DECIMAL(20,0)", [2n ** 64n - 1n, 1]],
    [int64, int64s(-(2n ** 53n), 2n ** 53n - 1n), "BIGINT", [-(2n ** 53n), 2 ** 53 - 1]],
    [{ ...int64, convertedType: 9 }, int64s(-1n), "TIMESTAMPTZ", [-1000]],
    [timestamp({ millis: {} }), int64s(2n ** 50n), "TIMESTAMP", [1000n * 2n ** 50n]],
    [timestamp({ nanos: {} }), int64s(-1n, 1_700_000_000_123_456_999n), "TIMESTAMP", [-1, 1_700_000_000_123_456]],
    [timestamp({ nanos: {} }), int64s(-(2n ** 63n)), "TIMESTAMP", [-9_223_372_036_854_776n]],
    [{ type: Physical.int96 }, int96(1999n, 2_440_589), "TIMESTAMP", [86_400_000_001]],
    [{ type: Physical.int96 }, int96(1000n * (wrapped % day), Number(wrapped / day)), "TIMESTAMP", [far]],
    [time, int64s(3_600_000_000_010n, 0n), "STRING", ["01:00:00.00000001", "00:00:00"]],
    [{ ...byteArray, ...decimal(4) }, [...int32s(2), 255, 0, ...int32s(1), 5], "DECIMAL(4,1)", [-256, 5]],
    [{ ...fixed(17), ...decimal(40) }, [1, ...new Array(16).fill(0)], "STRING", [`${2n ** 128n / 10n}.6`]],
    [uuid, [...new Array(16).keys()], "STRING", ["00010203-0405-0607-0809-0a0b0c0d0e0f"]],
    [half, [0, 0xc1, 1, 0, 0, 0x7c], "REAL", [-2.5, 2 ** -24, Infinity]],
    [{ ...fixed(12), convertedType: Converted.interval }, int32s(14, 1, 2), "INTERVAL", [[14, 86_400_002_000]]],
    [{ ...fixed(2), convertedType: Converted.date }, [1, 2], "BINARY", [Uint8Array.of(1, 2)]],
  ])("case %# gives its type and values", (element, bytes, type, values) => {
    expect(column(oneColumn(element, values.length, bytes))).toEqual([type, values]);
  });

  it("reads bare byte arrays as text when asked", () => {
    const bytes = oneColumn(byteArray, 1, [...int32s(2), ...ascii("hi")]);
    expect(opened(bytes).types).toEqual(["BINARY"]);
    expect(opened(bytes, { binary_as_string: true }).rows()).toEqual([["hi"]]);
  });
});

describe("old shapes of lists", () => {
  const list = { name: "c", numChildren: 1, convertedType: Converted.list };
  const group = (name: string, more = {}) => ({ name, repetition: repeated, numChildren: 1, ...more });
  const [item, items] = [
    { name: "n", ...int32 },
    { name: "n", ...int32, repetition: repeated },
  ];
  const structs = ["ARRAY<STRUCT<n: INT>>", [[[1], [2]], []]];
  const numbers = ["ARRAY<INT>", [[1, 2], []]];

  it.each<[string, SchemaElement[], unknown]>([
    ["a bare repeated field", [items], numbers],
    ["two levels", [list, items], numbers],
    ["a group called array", [list, group("array"), item], structs],
    ["a group called c_tuple", [list, group("c_tuple"), item], structs],
    ["a group called bag", [list, group("bag"), item], numbers],
    ["a map without values", [{ ...list, convertedType: Converted.mapKeyValue }, group("map"), item], numbers],
  ])("%s", (_, schema, expected) => {
    // The first row goes on into the second page.
    const pages = [
      dataPage(int32s(1), { repetitions: [1, 0], definitions: [1, 1] }),
      dataPage(int32s(2), { repetitions: [1, 1, 0], definitions: [1, 1, 0] }),
    ];
    expect(column(crafted(schema, 2, [{ pages }]))).toEqual(expected);
  });

  it("two levels within two levels", () => {
    const schema = [list, group("array", { convertedType: Converted.list }), items];
    const pages = [dataPage(int32s(1, 2, 3), { repetitions: [2, 0, 2, 1], definitions: [2, 2, 2, 2] })];
    expect(column(crafted(schema, 1, [{ pages }]))).toEqual(["ARRAY<ARRAY<INT>>", [[[1, 2], [3]]]]);
  });
});

describe("statistics", () => {
  const pair = (min: number[], max: number[]) => ({ minValue: Uint8Array.from(min), maxValue: Uint8Array.from(max) });
  const old = (min: number[], max: number[]) => ({ signedMin: Uint8Array.from(min), signedMax: Uint8Array.from(max) });
  const real = (value: number): number[] => [...new Uint8Array(Float32Array.of(value).buffer)];
  const [float, ordered] = [{ type: Physical.float }, { columnOrders: [{ typeOrder: {} }] }];
  const decimal = { ...fixed(1), convertedType: Converted.decimal, precision: 2 };

  it.each<[string, object, Statistics, object, object]>([
    ["old ones of signed numbers", int32, old(int32s(-1), int32s(4)), {}, { min: -1, max: 4 }],
    ["old ones of text", text, old([97], [98]), ordered, {}],
    ["new ones of text", text, pair([97], [98]), ordered, { min: "a", max: "b" }],
    ["text in no stated order", text, pair([97], [98]), {}, {}],
    ["an order that we do not know", int32, pair(int32s(1), int32s(2)), { columnOrders: [{}] }, {}],
    ["text cut inside a character", text, pair([97], [0xc3]), ordered, {}],
    ["floats that may hold NaN", float, pair(real(1), real(2)), ordered, { min: 1 }],
    ["floats that hold none", float, { ...pair(real(1), real(2)), nanCount: 0 }, ordered, { min: 1, max: 2 }],
    ["a bound of NaN", float, pair(real(1), real(Number.NaN)), ordered, {}],
    ["old Arrow's decimals", decimal, pair([1], [2]), { ...ordered, createdBy: "parquet-cpp version 1.5.1" }, {}],
    ["a negative count", int32, { nullCount: -1 }, {}, {}],
  ])("%s", (_, element, statistics, footer, bounds) => {
    const chunk = { pages: [], numValues: 2, statistics };
    const bytes = crafted([{ name: "c", ...element, repetition: optional }], 2, [chunk], footer);
    expect(opened(bytes).parts[0].bounds).toEqual([bounds]);
  });
});
