import { choiceOption, numberOption, type OptionValues } from "../../columns/options.ts";
import { MAX_DECIMAL_PRECISION } from "../../columns/types.ts";
import { defineFormat } from "../format.ts";

const options = {
  decimal_scale: numberOption({
    default: 18,
    min: 0,
    max: MAX_DECIMAL_PRECISION,
    integer: true,
    description: "The digits after the point of a decimal whose file states none, as those of Hive 0.11 and 0.12 do.",
  }),
};

const writeOptions = {
  compression: choiceOption({
    default: "zlib",
    choices: ["zlib", "snappy", "lz4", "zstd", "none", "uncompressed"],
    description: "How the file's streams are compressed.",
  }),
};

export type OrcOptions = OptionValues<typeof options>;
export type OrcWriteOptions = OptionValues<typeof writeOptions>;

export const orc = defineFormat({
  name: "orc",
  description: "Apache ORC, the columnar format of Hive.",
  extensions: ["orc"],
  options,
  writeOptions,
  load: async () => (await import("./codec.ts")).orcCodec,
});
