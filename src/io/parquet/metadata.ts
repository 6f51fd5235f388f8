// The parts of the format's Thrift definition that we read or write, under its own names.
import { binary, bool, i8, i32, i64, list, size32, size64, struct, text, type ValueOf } from "./thrift.ts";

/** At both ends of a file. */
export const MAGIC = "PAR1";

/** Levels of groups in a schema. A list takes two. */
export const MOST_DEPTH = 200;

export const Physical = { boolean: 0, int32: 1, int64: 2, int96: 3, float: 4, double: 5, bytes: 6, fixed: 7 } as const;
export const Repetition = { required: 0, optional: 1, repeated: 2 } as const;
export const PageType = { data: 0, index: 1, dictionary: 2, dataV2: 3 } as const;

export const Encoding = {
  plain: 0,
  plainDictionary: 2,
  rle: 3,
  bitPacked: 4,
  deltaBinaryPacked: 5,
  deltaLengthByteArray: 6,
  deltaByteArray: 7,
  rleDictionary: 8,
  byteStreamSplit: 9,
} as const;

/** By their numbers. */
export const CODECS = ["uncompressed", "snappy", "gzip", "lzo", "brotli", "hadoop lz4", "zstd", "lz4"] as const;

const empty = struct({});
const timeUnit = struct({}, { millis: [1, empty], micros: [2, empty], nanos: [3, empty] });
const time = struct({ isAdjustedToUTC: [1, bool], unit: [2, timeUnit] });

const logicalType = struct(
  {},
  {
    string: [1, empty],
    map: [2, empty],
    list: [3, empty],
    enum: [4, empty],
    decimal: [5, struct({ scale: [1, i32], precision: [2, i32] })],
    date: [6, empty],
    time: [7, time],
    timestamp: [8, time],
    integer: [10, struct({ bitWidth: [1, i8], isSigned: [2, bool] })],
    unknown: [11, empty],
    json: [12, empty],
    bson: [13, empty],
    uuid: [14, empty],
    float16: [15, empty],
  },
);

const schemaElement = struct(
  { name: [4, text] },
  {
    type: [1, i32],
    typeLength: [2, i32],
    repetition: [3, i32],
    numChildren: [5, size32],
    convertedType: [6, i32],
    scale: [7, i32],
    precision: [8, i32],
    logicalType: [10, logicalType],
  },
);

const statistics = struct(
  {},
  {
    signedMax: [1, binary],
    signedMin: [2, binary],
    nullCount: [3, i64],
    maxValue: [5, binary],
    minValue: [6, binary],
    nanCount: [9, i64],
  },
);

const columnMetadata = struct(
  {
    type: [1, i32],
    codec: [4, i32],
    numValues: [5, size64],
    totalUncompressedSize: [6, size64],
    totalCompressedSize: [7, size64],
    dataPageOffset: [9, i64],
  },
  {
    encodings: [2, list(i32)],
    pathInSchema: [3, list(text)],
    dictionaryPageOffset: [11, i64],
    statistics: [12, statistics],
  },
);

const columnChunk = struct(
  {},
  { filePath: [1, text], fileOffset: [2, i64], metadata: [3, columnMetadata], cryptoMetadata: [8, empty] },
);

const rowGroup = struct(
  { columns: [1, list(columnChunk)], totalByteSize: [2, i64], numRows: [3, size64] },
  { fileOffset: [5, i64], totalCompressedSize: [6, i64] },
);

export const fileMetadata = struct(
  { version: [1, i32], schema: [2, list(schemaElement)], numRows: [3, i64], rowGroups: [4, list(rowGroup)] },
  {
    createdBy: [6, text],
    columnOrders: [7, list(struct({}, { typeOrder: [1, empty], ieee754TotalOrder: [2, empty] }))],
  },
);

const dataPageHeader = struct({
  numValues: [1, size32],
  encoding: [2, i32],
  definitionLevelEncoding: [3, i32],
  repetitionLevelEncoding: [4, i32],
});

const dataPageHeaderV2 = struct(
  {
    numValues: [1, size32],
    encoding: [4, i32],
    definitionLevelsByteLength: [5, size32],
    repetitionLevelsByteLength: [6, size32],
  },
  { isCompressed: [7, bool] },
);

export const pageHeader = struct(
  { type: [1, i32], uncompressedPageSize: [2, size32], compressedPageSize: [3, size32] },
  {
    crc: [4, i32],
    data: [5, dataPageHeader],
    dictionary: [7, struct({ numValues: [1, size32], encoding: [2, i32] })],
    dataV2: [8, dataPageHeaderV2],
  },
);

export type TimeUnit = ValueOf<typeof timeUnit>;
export type LogicalType = ValueOf<typeof logicalType>;
export type SchemaElement = ValueOf<typeof schemaElement>;
export type Statistics = ValueOf<typeof statistics>;
export type ColumnMetadata = ValueOf<typeof columnMetadata>;
export type ColumnChunk = ValueOf<typeof columnChunk>;
export type RowGroupMetadata = ValueOf<typeof rowGroup>;
export type FileMetadata = ValueOf<typeof fileMetadata>;
export type PageHeader = ValueOf<typeof pageHeader>;
