// The codes and messages of the ORC specification, less the fields that we neither read nor write.
import type { Message } from "./protobuf.ts";

export const MAGIC = "ORC";

/** By their codes. */
export const COMPRESSIONS = ["none", "zlib", "snappy", "lzo", "lz4", "zstd", "brotli"] as const;

/** By their codes. */
export const TYPE_KINDS = [
  "boolean",
  "byte",
  "short",
  "int",
  "long",
  "float",
  "double",
  "string",
  "binary",
  "timestamp",
  "list",
  "map",
  "struct",
  "union",
  "decimal",
  "date",
  "varchar",
  "char",
  "instant",
] as const;
export type TypeKind = (typeof TYPE_KINDS)[number];

export const StreamKind = { present: 0, data: 1, length: 2, dictionary: 3, secondary: 5, rowIndex: 6 } as const;
export const Encoding = { direct: 0, dictionary: 1, directV2: 2, dictionaryV2: 3 } as const;
export const Calendar = { hybrid: 1, proleptic: 2 } as const;

/** By their codes. */
export const WRITERS = ["ORC Java", "ORC C++", "Presto", "Scritchley Go", "Trino", "cuDF"];
export const JAVA_WRITER = 0;
export const UNREGISTERED_WRITER = 0x7fffffff;

/** The attribute in which Spark keeps its own name for a column's type. */
export const SPARK_TYPE = "spark.sql.catalyst.type";

export const POSTSCRIPT = {
  footerLength: [1, "uint"],
  compression: [2, "uint"],
  blockSize: [3, "uint"],
  version: [4, "uint", "repeated"],
  metadataLength: [5, "uint"],
  writerVersion: [6, "uint"],
  magic: [8000, "string"],
} as const;

const STATISTICS = {
  count: [1, "uint"],
  integers: [2, { min: [1, "sint"], max: [2, "sint"], sum: [3, "sint"] }],
  doubles: [3, { min: [1, "double"], max: [2, "double"], sum: [3, "double"] }],
  strings: [
    4,
    { min: [1, "string"], max: [2, "string"], sum: [3, "sint"], below: [4, "string"], above: [5, "string"] },
  ],
  booleans: [5, { trueCount: [1, "uint", "repeated"] }],
  decimals: [6, { min: [1, "string"], max: [2, "string"] }],
  dates: [7, { min: [1, "sint"], max: [2, "sint"] }],
  binaries: [8, { sum: [1, "sint"] }],
  /** Milliseconds. Fields 1 and 2, which older writers gave in their own time zone, are of no use. */
  timestamps: [9, { min: [3, "sint"], max: [4, "sint"] }],
  hasNull: [10, "uint"],
} as const;
export type Statistics = Message<typeof STATISTICS>;

const TYPE = {
  kind: [1, "uint"],
  children: [2, "uint", "repeated"],
  names: [3, "string", "repeated"],
  maximumLength: [4, "uint"],
  precision: [5, "uint"],
  scale: [6, "uint"],
  attributes: [7, { key: [1, "string"], value: [2, "string"] }, "repeated"],
} as const;
export type StoredType = Message<typeof TYPE>;

const STRIPE = {
  offset: [1, "uint"],
  indexLength: [2, "uint"],
  dataLength: [3, "uint"],
  footerLength: [4, "uint"],
  rows: [5, "uint"],
} as const;
export type Stripe = Required<Message<typeof STRIPE>>;

export const FOOTER = {
  headerLength: [1, "uint"],
  contentLength: [2, "uint"],
  stripes: [3, STRIPE, "repeated"],
  types: [4, TYPE, "repeated"],
  rows: [6, "uint"],
  statistics: [7, STATISTICS, "repeated"],
  rowIndexStride: [8, "uint"],
  writer: [9, "uint"],
  encryption: [10, { variants: [3, {}, "repeated"] }],
  calendar: [11, "uint"],
  softwareVersion: [12, "string"],
} as const;
export type Footer = Message<typeof FOOTER>;

export const METADATA = { stripes: [1, { columns: [1, STATISTICS, "repeated"] }, "repeated"] } as const;

export const STRIPE_FOOTER = {
  streams: [1, { kind: [1, "uint"], column: [2, "uint"], length: [3, "uint"] }, "repeated"],
  encodings: [2, { kind: [1, "uint"], dictionarySize: [2, "uint"] }, "repeated"],
  timeZone: [3, "string"],
} as const;
export type StripeFooter = Message<typeof STRIPE_FOOTER>;

export const ROW_INDEX = {
  entries: [1, { positions: [1, "uint", "repeated"], statistics: [2, STATISTICS] }, "repeated"],
} as const;
