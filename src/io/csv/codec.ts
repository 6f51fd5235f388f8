import { ROW_GROUP_ROWS, type RowGroup, sliceGroup } from "../../columns/table.ts";
import type { Vector } from "../../columns/vector.ts";
import type { Codec, ReadContext } from "../format.ts";
import { readChunk } from "./chunk.ts";
import { errorOf } from "./faults.ts";
import type { CsvOptions, CsvWriteOptions } from "./options.ts";
import { inspectCsv, type PartSpec } from "./read.ts";
import { csvWriter } from "./write.ts";

/** The workspace is the thread's, so all is taken out of it before the first group is handed on. */
function* read(spec: PartSpec, columns: readonly number[], context: ReadContext): Generator<RowGroup> {
  const places = columns.map((column) => spec.places[column]);
  const firstReadings: (number | null)[] = spec.plan.readings.map(() => null);
  for (const place of places) firstReadings[place] = 0;
  const chunk = readChunk({ ...spec, firstReadings }, context);
  if ("message" in chunk) throw errorOf(chunk, spec.plan.file, context);
  const group = { length: chunk.rows, columns: places.map((place) => chunk.columns[place]?.vector as Vector) };
  for (let start = 0; start < group.length; start += ROW_GROUP_ROWS)
    yield sliceGroup(group, start, Math.min(start + ROW_GROUP_ROWS, group.length));
}

export const csvCodec: Codec<CsvOptions, CsvWriteOptions, PartSpec, null> = {
  inspectAll: inspectCsv,
  read,
  writer: csvWriter,
};
