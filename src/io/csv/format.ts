import { defineFormat } from "../format.ts";
import { csvOptions, csvWriteOptions, tsvOptions, tsvWriteOptions } from "./options.ts";

const load = async () => (await import("./codec.ts")).csvCodec;

export const csv = defineFormat({
  name: "csv",
  description: "Text with a record per line, and a separator between fields.",
  extensions: ["csv", "txt"],
  options: csvOptions,
  isText: true,
  writeOptions: csvWriteOptions,
  load,
});

export const tsv = defineFormat({
  name: "tsv",
  description: "CSV whose separator is a tab.",
  extensions: ["tsv", "tab"],
  options: tsvOptions,
  isText: true,
  writeOptions: tsvWriteOptions,
  load,
});
