import { defineFormat } from "../format.ts";
import { jsonOptions, jsonWriteOptions } from "./options.ts";

export const json = defineFormat({
  name: "json",
  description: "JSON Lines, an array of records, or records one after another.",
  extensions: ["json", "jsonl", "ndjson"],
  isText: true,
  options: jsonOptions,
  writeOptions: jsonWriteOptions,
  load: async () => (await import("./codec.ts")).jsonCodec,
});
