import { quoteForMessage, SqlError, SqlState } from "../columns/errors.ts";
import { didYouMean } from "../columns/suggest.ts";
import { arrow } from "./arrow/format.ts";
import { csv, tsv } from "./csv/format.ts";
import type { FileFormat } from "./format.ts";
import { json } from "./json/format.ts";
import { orc } from "./orc/format.ts";
import { parquet } from "./parquet/format.ts";

export const fileFormats: readonly FileFormat[] = [csv, tsv, json, parquet, arrow, orc];

export function formatNamed(given: string): FileFormat {
  const name = given.toLowerCase();
  const format = fileFormats.find((each) => each.name === name || each.extensions.includes(name));
  if (format) return format;
  const names = fileFormats.map((each) => each.name);
  throw new SqlError(SqlState.invalidParameterValue, `file format ${quoteForMessage(given)} is not known`, {
    hint: didYouMean(name, names, "formats"),
  });
}

/** The format that a file's name claims, as `trips.csv.gz` claims csv. */
export function formatOfPath(path: string): FileFormat | undefined {
  const extension = /\.(\w+)$/.exec(path.toLowerCase().replace(/\.gz$/, ""))?.[1] ?? "";
  return fileFormats.find(({ extensions }) => extensions.includes(extension));
}

type LoadedCodec = Awaited<ReturnType<FileFormat["load"]>>;

const loaded = new Map<string, LoadedCodec>();

export async function loadCodec(name: string): Promise<LoadedCodec> {
  if (!loaded.has(name)) loaded.set(name, await formatNamed(name).load());
  return codecOf(name);
}

/** For a task, which cannot wait, and so has its codec loaded before it runs. */
export function codecOf(name: string): LoadedCodec {
  const codec = loaded.get(name);
  if (!codec) throw new Error(`the codec of ${name} has not been loaded on this thread`);
  return codec;
}
