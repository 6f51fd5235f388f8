import { quoteForMessage, SqlError, SqlState, unsupported } from "../columns/errors.ts";
import { type GivenOption, type OptionDeclarations, type OptionValues, resolveOptions } from "../columns/options.ts";
import { didYouMean } from "../columns/suggest.ts";
import type { Table } from "../columns/table.ts";
import type { Field } from "../columns/types.ts";
import type { Job } from "../runtime/job.ts";
import { csvOptions, tsvOptions } from "./csv/options.ts";
import { readCsv } from "./csv/read.ts";
import type { FileAccess } from "./file-access.ts";
import { type OpenFile, withOpenFile } from "./open-file.ts";

export interface ReadRequest {
  format: string;
  path: string;
  options: readonly GivenOption[];
  /** Declared columns, by position. One whose type the format cannot read comes back as STRING, to be cast. */
  fields?: readonly Field[];
}

export interface FileFormat {
  readonly name: string;
  readonly description: string;
  readonly options: OptionDeclarations;
  read(request: ReadRequest, access: FileAccess, job: Job): Promise<Table>;
}

function defineFormat<D extends OptionDeclarations>(
  name: string,
  description: string,
  options: D,
  readOpen: (file: OpenFile, options: OptionValues<D>, fields: ReadRequest["fields"], job: Job) => Promise<Table>,
): FileFormat {
  const read = async (request: ReadRequest, access: FileAccess, job: Job): Promise<Table> => {
    const values = resolveOptions(`format ${name}`, options, request.options);
    const realPath = await access.resolveForReading(request.path);
    return withOpenFile(request.path, realPath, (file) => readOpen(file, values, request.fields, job));
  };
  return { name, description, options, read };
}

export const fileFormats: readonly FileFormat[] = [
  defineFormat("csv", "Text with a record per line, and a separator between fields.", csvOptions, readCsv),
  defineFormat("tsv", "CSV whose separator is a tab.", tsvOptions, readCsv),
];

const UNSUPPORTED_FORMATS = ["json", "parquet", "orc", "arrow"];

export async function readFile(request: ReadRequest, access: FileAccess, job: Job): Promise<Table> {
  const name = request.format.toLowerCase();
  const format = fileFormats.find((candidate) => candidate.name === name);
  if (format) return format.read(request, access, job);
  const names = fileFormats.map((candidate) => candidate.name);
  if (UNSUPPORTED_FORMATS.includes(name)) {
    throw unsupported(`the file format ${name}`, undefined, `The formats are: ${names.join(", ")}.`);
  }
  throw new SqlError(SqlState.invalidParameterValue, `file format ${quoteForMessage(request.format)} is not known`, {
    hint: didYouMean(name, names, "formats"),
  });
}
