import { type Codec, defineFormat } from "../format.ts";
import { type CsvOptions, csvOptions, tsvOptions } from "./options.ts";

const load = async (): Promise<Codec<CsvOptions, object>> => (await import("./codec.ts")).csvCodec;

export const csv = defineFormat({
  name: "csv",
  description: "Text with a record per line, and a separator between fields.",
  extensions: ["csv", "txt"],
  options: csvOptions,
  isText: true,
  writeOptions: {},
  load,
});

export const tsv = defineFormat({
  name: "tsv",
  description: "CSV whose separator is a tab.",
  extensions: ["tsv", "tab"],
  options: tsvOptions,
  isText: true,
  writeOptions: {},
  load,
});
