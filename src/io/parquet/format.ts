import { booleanOption, choiceOption, type OptionValues } from "../../columns/options.ts";
import { defineFormat } from "../format.ts";

const options = {
  binary_as_string: booleanOption({
    description: "Reads byte arrays that have no annotation as text, which is how Impala and old Hive wrote it.",
    default: false,
  }),
  merge_schema: booleanOption({
    description: "Taken for Spark's sake. The columns of all files are always merged by name.",
    default: true,
  }),
};

const writeOptions = {
  compression: choiceOption({
    description: "How pages are compressed.",
    choices: ["snappy", "zstd", "gzip", "lz4", "brotli", "none", "uncompressed"],
    default: "snappy",
    aliases: ["codec"],
  }),
};

export type ReadOptions = OptionValues<typeof options>;
export type WriteOptions = OptionValues<typeof writeOptions>;

export const parquet = defineFormat({
  name: "parquet",
  description: "Apache Parquet: typed, compressed columns in row groups.",
  extensions: ["parquet", "parq", "pq"],
  options,
  writeOptions,
  load: async () => (await import("./codec.ts")).parquetCodec,
});
