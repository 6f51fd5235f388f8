import type { Codec } from "../format.ts";
import { readStretch, type Spec } from "./chunks.ts";
import { inspectJson } from "./inspect.ts";
import type { JsonOptions, JsonWriteOptions } from "./options.ts";
import { jsonWriter } from "./writer.ts";

export const jsonCodec: Codec<JsonOptions, JsonWriteOptions, Spec, null> = {
  inspectAll: (inspection) => inspectJson(inspection),
  read: (spec, columns, { allocator, checkCancelled }) => readStretch(spec, columns, allocator, checkCancelled),
  writer: jsonWriter,
};
