import { statSync } from "node:fs";
import * as peer from "apache-arrow";
import fc from "fast-check";
import { describe, expect, it } from "vitest";
import { vectorOf } from "../../columns/build.ts";
import { SqlError } from "../../columns/errors.ts";
import { allocateLocal } from "../../columns/memory.ts";
import { groupOfRows, ROW_GROUP_ROWS, rowsOf, sliceGroup } from "../../columns/table.ts";
import { tableArbitrary } from "../../columns/testing/arbitraries.ts";
import * as t from "../../columns/types.ts";
import { bytesVector, dictionaryVector } from "../../columns/vector.ts";
import { dataFileOf } from "../data-file.ts";
import { temporaryFolder, writeInto } from "../testing/folder.ts";
import { arrowCodec } from "./codec.ts";
import { encodeBatch } from "./encode.ts";
import { decodeArrowFile, encodeArrowFile, encodeArrowStream } from "./in-memory.ts";
import { arrowFieldsOf } from "./schema.ts";
import { schemaMessage } from "./write-metadata.ts";

const [LEAST, GREATEST] = [-(2n ** 63n), 2n ** 63n - 1n];
const pair = t.structOf([
  { name: "a", type: t.INTERVAL },
  { name: "é", type: t.arrayOf(t.JSONB) },
]);
const SAMPLES = [
  [t.NULL, null, null],
  [t.BOOLEAN, true, false],
  [t.TINYINT, -128, 127],
  [t.SMALLINT, -32768, 32767],
  [t.INT, -(2 ** 31), 2 ** 31 - 1],
  [t.BIGINT, Number.MIN_SAFE_INTEGER, -1],
  [t.BIGINT, LEAST, GREATEST],
  [t.REAL, Math.fround(0.1), Number.NaN],
  [t.DOUBLE, -0, -Infinity],
  [t.decimalOf(5, 2), -99999, 2],
  [t.decimalOf(38, 10), 1n - 10n ** 38n, 2n ** 64n],
  [t.STRING, "", "\ufeff😀\0"],
  [t.JSON_TEXT, '{ "a":1}', "2"],
  [t.BINARY, Uint8Array.of(255, 0), Uint8Array.of()],
  [t.DATE, -(2 ** 31), 2 ** 31 - 1],
  [t.TIMESTAMP, LEAST, 1],
  [t.TIMESTAMPTZ, -1, GREATEST],
  [t.INTERVAL, [-(2 ** 31), LEAST], [14, GREATEST]],
  [{ ...t.arrayOf(t.SMALLINT), countsFromZero: true }, [1, null], []],
  [t.arrayOf(t.arrayOf(t.NULL)), [[null], null], [[]]],
  [
    t.mapOf(t.STRING, pair),
    [
      ["k", [[1, -1], ["[]"]]],
      ["l", null],
    ],
    [],
  ],
  [t.structOf([]), [], []],
  [t.OID, 1, 2 ** 32 - 1],
  [t.referenceOf("regclass"), [1, "a"], [2, "b"]],
];
const fields = SAMPLES.map(([type], i) => ({ name: `c${i}`, type }));
const rows = [1, 0, 2].map((i) => SAMPLES.map((sample) => (i === 0 ? null : sample[i])));
const group = groupOfRows(
  SAMPLES.map(([type]) => type),
  rows,
);
const decoded = (bytes) => decodeArrowFile(bytes, "t.arrow");
const words = (codes, entries) => ({
  length: codes.length,
  columns: [dictionaryVector(Int32Array.from(codes), vectorOf(t.STRING, entries))],
});
const TEXT = [{ name: "s", type: t.STRING }];
const folder = temporaryFolder();

describe("a round trip", () => {
  it.each([null, "lz4", "zstd"])("keeps every type and its extremes, with compression %s", (compression) => {
    for (const encode of [encodeArrowFile, encodeArrowStream]) {
      const table = decoded(encode(fields, [group, sliceGroup(group, 1, 3)], { compression }));
      expect(table.fields).toEqual(fields);
      expect(rowsOf(table.groups)).toEqual([...rows, ...rows.slice(1)]);
    }
  });

  it("keeps a table without rows, and one without columns", () => {
    expect(decoded(encodeArrowFile(fields, []))).toEqual({ fields, groups: [] });
    const groups = [{ length: 3, columns: [] }];
    expect(decoded(encodeArrowFile([], groups))).toEqual({ fields: [], groups });
  });

  it("keeps any slices of any vectors, from bytes at any alignment", () => {
    const property = fc.property(tableArbitrary, fc.nat(150), (columns, place) => {
      const { length } = columns[0].values;
      const whole = { length, columns: columns.map((column) => column.vectorOf(column.values)) };
      const groups = [sliceGroup(whole, 0, place % length), sliceGroup(whole, place % length, length)];
      const bytes = encodeArrowFile(
        columns.map(({ type }) => ({ name: "c", type })),
        groups,
      );
      expect(rowsOf(decoded(Buffer.concat([Buffer.of(0), bytes]).subarray(1)).groups)).toEqual(rowsOf([whole]));
    });
    fc.assert(property, { seed: 1, numRuns: 100 });
  });

  it("gives coded text one dictionary, of the entries in use", () => {
    const bytes = encodeArrowFile(TEXT, [words([2, 0], ["a", "unused", "b"]), words([0, 1], ["c", "a"])]);
    expect(decoded(bytes).groups.map(({ columns }) => [...columns[0].codes])).toEqual([
      [0, 1],
      [2, 1],
    ]);
    expect(peer.tableFromIPC(bytes).getChild("s").toJSON()).toEqual(["b", "a", "c", "a"]);
    expect(Buffer.from(bytes).includes("unused")).toBe(false);
  });

  it("codes repetitive text that was written in full", () => {
    const bytes = encodeArrowFile(TEXT, [words([0, 1, 0, 0], ["a", "b"])], { plainText: true });
    expect(peer.tableFromIPC(bytes).schema.fields[0].type).toBeInstanceOf(peer.Utf8);
    expect(decoded(bytes).groups[0].columns[0].encoding).toBe("dictionary");
  });

  it("drops the bytes under a NULL", () => {
    const text = bytesVector("utf8", Int32Array.of(0, 1, 2), Uint8Array.of(255, 97), Uint8Array.of(1, 0));
    expect(rowsOf(decoded(encodeArrowFile(TEXT, [{ length: 2, columns: [text] }])).groups)).toEqual([[null], ["a"]]);
  });
});

describe("what another writer wrote", () => {
  const read = (vector, format = "file") => {
    const table = decoded(peer.tableToIPC(new peer.Table({ x: vector }), format));
    return [t.typeName(table.fields[0].type), ...rowsOf(table.groups).flat()];
  };
  const stored = (type, data, length = data.length) => peer.makeVector(peer.makeData({ type, length, data }));

  it.each([
    [new peer.Uint8(), Uint8Array.of(255), "SMALLINT", 255],
    [new peer.Uint32(), Uint32Array.of(2 ** 32 - 1), "BIGINT", 2 ** 32 - 1],
    [new peer.Uint64(), BigUint64Array.of(2n ** 64n - 1n), "DECIMAL(20,0)", 2n ** 64n - 1n],
    [new peer.Float16(), Uint16Array.of(0xc100), "REAL", -2.5],
    [new peer.TimestampNanosecond(), BigInt64Array.of(-1n), "TIMESTAMP", -1],
    [new peer.TimestampNanosecond("CET"), BigInt64Array.of(GREATEST), "TIMESTAMPTZ", GREATEST / 1000n],
    [new peer.TimestampSecond(), BigInt64Array.of(253402300799n), "TIMESTAMP", 253402300799000000n],
    [new peer.DateMillisecond(), BigInt64Array.of(-86400000n), "DATE", -1],
    [new peer.TimeNanosecond(), BigInt64Array.of(3600000000010n), "STRING", "01:00:00.00000001"],
    [new peer.TimeSecond(), Int32Array.of(60), "STRING", "00:01:00"],
    [new peer.DurationMillisecond(), BigInt64Array.of(-5n), "INTERVAL", [0, -5000]],
  ])("reads %s", (type, data, ...expected) => {
    expect(read(stored(type, data))).toEqual(expected);
  });

  it("reads integers of 128 bits", () => {
    const wide = { name: "x", type: { kind: "int", width: 16, isSigned: true }, children: [], metadata: new Map() };
    const { chunks } = encodeBatch(arrowFieldsOf([{ name: "x", type: t.decimalOf(38, 0) }]), 1, [
      vectorOf(t.BIGINT, [-(2n ** 100n)]),
    ]);
    expect(rowsOf(decoded(Buffer.concat([schemaMessage([wide]), ...chunks])).groups)).toEqual([[-(2n ** 100n)]]);
  });

  it("follows a dictionary through its deltas", () => {
    const builder = peer.makeBuilder({
      type: new peer.Dictionary(new peer.Utf8(), new peer.Int8()),
      nullValues: [null],
    });
    const chunks = [
      ["a", null],
      ["b", "a"],
    ].map((values) => {
      for (const value of values) builder.append(value);
      return builder.flush();
    });
    expect(read(new peer.Vector(chunks), "stream")).toEqual(["STRING", "a", null, "b", "a"]);
  });

  it("refuses values that cannot be held", () => {
    expect(() => read(stored(new peer.TimestampSecond(), BigInt64Array.of(GREATEST)))).toThrow(
      'file "t.arrow": a timestamp or an interval is out of range, in column "x"',
    );
    expect(() => read(stored(new peer.Decimal(0, 2, 128), Uint32Array.of(100, 0, 0, 0), 1))).toThrow("its 2 digits");
  });
});

it("splits a large batch into parts, and reads the columns that are asked for", () => {
  const values = Array.from({ length: ROW_GROUP_ROWS + 3 }, (_, i) => (i % 5 ? i : null));
  const columns = [
    vectorOf(t.INT, values),
    vectorOf(
      t.STRING,
      values.map((value) => value && `v${value}`),
    ),
  ];
  const bytes = encodeArrowFile([{ name: "n", type: t.INT }, ...TEXT], [{ length: values.length, columns }]);
  const path = writeInto(folder, "t.arrow", bytes);
  const { parts } = arrowCodec.inspectFile(dataFileOf("t.arrow", path, statSync(path)), {}, () => {});
  expect(parts.map((part) => part.rows)).toEqual([ROW_GROUP_ROWS, 3]);
  const groups = [...arrowCodec.read(parts[1].spec, [1, 0], { allocator: allocateLocal, checkCancelled() {} })];
  expect(rowsOf(groups)).toEqual(values.slice(-3).map((value) => [value && `v${value}`, value]));
});

describe("a damaged file", () => {
  it.each([
    ["", "it is empty"],
    ["a,b\n1,2\n", "neither ARROW1 nor a schema"],
    ["FEA1....", "version 1 of Feather"],
    ["ARROW1\0\0 and no more of it", "cut short"],
  ])("%j is named for what it is", (content, fault) => {
    expect(() => decoded(Buffer.from(content))).toThrow(new RegExp(`^file "t.arrow" is not valid Arrow: .*${fault}`));
  });

  it("is refused for a code outside its dictionary, or a character that is split between rows", () => {
    const bytes = Buffer.from(encodeArrowFile(TEXT, [words([0, 1, 1, 1, 0], ["é", "abc"])]));
    const changed = (from, to) => {
      const copy = Buffer.from(bytes);
      copy.set(new Uint8Array(Int32Array.from(to).buffer), bytes.indexOf(new Uint8Array(Int32Array.from(from).buffer)));
      return copy;
    };
    expect(() => decoded(changed([0, 1, 1, 1, 0], [2]))).toThrow('a code is outside its dictionary, in column "s"');
    expect(() => decoded(changed([0, 2, 5], [0, 1]))).toThrow("not valid UTF-8");
  });

  it("gives an error that names it, or vectors that can be read", () => {
    const files = [encodeArrowFile(fields, [group]), encodeArrowStream(fields, [group], { compression: "lz4" })];
    const changes = fc.array(fc.tuple(fc.nat(), fc.constantFrom(0, 1, 8, 127, 128, 255)), {
      minLength: 1,
      maxLength: 3,
    });
    const property = fc.property(fc.constantFrom(...files), changes, (file, list) => {
      const bytes = file.slice();
      for (const [place, byte] of list) bytes[place % bytes.length] = byte;
      try {
        rowsOf(decoded(bytes).groups);
      } catch (error) {
        if (!(error instanceof SqlError && error.message.includes("t.arrow"))) throw error;
      }
    });
    fc.assert(property, { seed: 1, numRuns: 400 });
  });
});
