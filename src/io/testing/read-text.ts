import { statSync } from "node:fs";
import type { Notice } from "../../columns/errors.ts";
import { allocateLocal } from "../../columns/memory.ts";
import { type GivenOption, resolveOptions } from "../../columns/options.ts";
import { type RowGroup, rowsOf } from "../../columns/table.ts";
import { textFormatter } from "../../columns/text.ts";
import { type Field, isDatetime, typeName } from "../../columns/types.ts";
import { Job } from "../../runtime/job.ts";
import { csvCodec } from "../csv/codec.ts";
import { csvOptions } from "../csv/options.ts";
import { inspectCsv, type PartSpec } from "../csv/read.ts";
import { dataFileOf } from "../data-file.ts";
import type { Contents } from "../format.ts";
import { temporaryFolder, writeInto } from "./folder.ts";

export interface Settings {
  options?: Record<string, GivenOption["value"]>;
  fields?: readonly Field[];
  chunkBytes?: number;
  keepsRows?: boolean;
}

const folder = temporaryFolder();

export const givenOptions = (options: Settings["options"] = {}): GivenOption[] =>
  Object.entries(options).map(([name, value]) => ({ name, value }));

/** Parts are read a column at a time, as a query that wants only one would. */
function groupsOf(contents: Contents): readonly RowGroup[] {
  if ("groups" in contents) return contents.groups;
  const context = { allocator: allocateLocal, checkCancelled: () => {} };
  return contents.parts.flatMap(({ spec }) => {
    const byColumn = contents.fields.map((_, column) => [...csvCodec.read(spec as PartSpec, [column], context)]);
    return byColumn[0].map(({ length }, i) => ({ length, columns: byColumn.map((groups) => groups[i].columns[0]) }));
  });
}

/** Reads the contents as the files t.csv, t1.csv and so on. Dates and timestamps come back as text. */
export async function readTexts(contents: readonly (string | Uint8Array)[], settings: Settings = {}) {
  const { fields: declared, chunkBytes, keepsRows = true } = settings;
  const notices: Notice[] = [];
  const job = new Job(null, { onNotice: (notice) => notices.push(notice) });
  const files = contents.map((content, index) => {
    const path = writeInto(folder, `t${index || ""}.csv`, content);
    return dataFileOf(`t${index || ""}.csv`, path, statSync(path));
  });
  const options = resolveOptions("csv", csvOptions, givenOptions(settings.options));
  return (await inspectCsv({ files, options, declared, keepsRows, job, chunkBytes })).map((found) => {
    const { fields, details } = found;
    const types = fields.map((field) => field.type);
    const rows = rowsOf(groupsOf(found)).map((row) =>
      row.map((value, i) => (value !== null && isDatetime(types[i]) ? textFormatter(types[i], "UTC")(value) : value)),
    );
    const [names, comments] = [fields.map(({ name }) => name), fields.map(({ comment }) => comment)];
    return { names, types: types.map(typeName), rows, notices, comments, details: Object.fromEntries(details) };
  });
}

export const readText = async (content: string | Uint8Array, settings?: Settings) =>
  (await readTexts([content], settings))[0];
