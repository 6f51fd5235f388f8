import { statSync } from "node:fs";
import type { Notice } from "../../columns/errors.ts";
import { type GivenOption, resolveOptions } from "../../columns/options.ts";
import { rowsOf } from "../../columns/table.ts";
import { textFormatter } from "../../columns/text.ts";
import { type Field, isDatetime, typeName } from "../../columns/types.ts";
import { Job } from "../../runtime/job.ts";
import { csvOptions } from "../csv/options.ts";
import { readCsv } from "../csv/read.ts";
import { dataFileOf } from "../data-file.ts";
import { temporaryFolder, writeInto } from "./folder.ts";

export interface Settings {
  options?: Record<string, GivenOption["value"]>;
  fields?: readonly Field[];
  chunkBytes?: number;
}

const folder = temporaryFolder();

/** Reads `content` as the file t.csv. Dates and timestamps come back as text. */
export async function readText(content: string | Uint8Array, { options = {}, fields, chunkBytes }: Settings = {}) {
  const notices: Notice[] = [];
  const job = new Job(null, { onNotice: (notice) => notices.push(notice) });
  const given = Object.entries(options).map(([name, value]) => ({ name, value }));
  const path = writeInto(folder, "t.csv", content);
  const file = dataFileOf("t.csv", path, statSync(path));
  const table = await readCsv(file, resolveOptions("csv", csvOptions, given), fields, job, chunkBytes);
  const types = table.fields.map((field) => field.type);
  const rows = rowsOf(table.groups).map((row) =>
    row.map((value, i) => (value !== null && isDatetime(types[i]) ? textFormatter(types[i], "UTC")(value) : value)),
  );
  return { names: table.fields.map((field) => field.name), types: types.map(typeName), rows, notices };
}
