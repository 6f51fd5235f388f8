import { SqlError, SqlState } from "../../columns/errors.ts";
import { booleanOption, findOption, type GivenOption, optionKey, resolveOptions } from "../../columns/options.ts";
import { type RowGroup, sliceGroup } from "../../columns/table.ts";
import { textFormatter } from "../../columns/text.ts";
import { type Field, isNested, typeName } from "../../columns/types.ts";
import { valueAt } from "../../columns/vector.ts";
import { type AddFile, type Destination, writeFile, writeFolder } from "../../io/drafts.ts";
import type { FileFormat } from "../../io/format.ts";
import { formatNamed, formatOfPath } from "../../io/formats.ts";
import { MOST_FILES } from "../../io/listing.ts";
import { partitionFolder } from "../../io/partitions.ts";
import { encodeFile, type FileOutput } from "../../io/write-file.ts";
import type { Identifier } from "../../parser/ast.ts";
import type { CopyOption, StatementOf } from "../../parser/statement-ast.ts";
import { columnIndexes } from "../../planner/bind/changes.ts";
import { bindOption } from "../../planner/bind/literals.ts";
import { columnRef } from "../../planner/plan/expression.ts";
import type { Output } from "../../planner/plan/logical.ts";
import { plainOption } from "../copy/format.ts";
import { done, type StatementResult } from "../result.ts";
import { fieldsOf, type StatementContext } from "../statement-context.ts";
import { checkDistinctNames } from "./creation.ts";

interface Writing extends Destination {
  readonly format: FileFormat;
  readonly options: readonly GivenOption[];
  /** Null for a single file. */
  readonly partitionBy: readonly Identifier[] | null;
}

/** The stretches of rows that share their partition, each with its folder, and without the columns that name it. */
async function* stretchesOf(
  groups: AsyncIterable<RowGroup>,
  keys: readonly Field[],
  timeZone: string,
): AsyncGenerator<{ folder: string; group: RowGroup }> {
  const formatters = keys.map(({ type }) => (type.kind === "boolean" ? String : textFormatter(type, timeZone)));
  for await (const { length, columns } of groups) {
    const [own, keyed] = [columns.slice(0, columns.length - keys.length), columns.slice(columns.length - keys.length)];
    const folderAt = (row: number): string =>
      keyed
        .map((vector) => valueAt(vector, row))
        .map((value, i) => `${partitionFolder(keys[i].name, value === null ? null : formatters[i](value))}/`)
        .join("");
    for (let start = 0; start < length; ) {
      // The rows are sorted, so the end of a stretch can be found by halving.
      const folder = folderAt(start);
      let [last, end] = [start, length];
      while (end - last > 1) {
        const middle = (last + end) >> 1;
        if (folderAt(middle) === folder) last = middle;
        else end = middle;
      }
      yield { folder, group: sliceGroup({ length, columns: own }, start, end) };
      start = end;
    }
  }
}

async function fillFolder(
  add: AddFile,
  stretches: AsyncGenerator<{ folder: string; group: RowGroup }>,
  output: FileOutput,
  fileName: string,
  { job }: StatementContext,
): Promise<number> {
  let [count, files] = [0, 0];
  try {
    let next = await stretches.next();
    async function* rowsIn(folder: string): AsyncGenerator<RowGroup> {
      for (; !next.done && next.value.folder === folder; next = await stretches.next()) yield next.value.group;
    }
    // Without rows there is still one file, which keeps the columns.
    do {
      if (++files > MOST_FILES)
        throw new SqlError(SqlState.programLimitExceeded, `the rows fall into more than ${MOST_FILES} partitions`);
      const folder = next.done ? "" : next.value.folder;
      await add(folder + fileName, async (append) => {
        count += await encodeFile(output, rowsIn(folder), append, job);
      });
    } while (!next.done);
  } finally {
    await stretches.return(undefined);
  }
  await add("_SUCCESS", async () => {});
  return count;
}

/** Sorted by the partition's columns, which come last. */
function partitioned({ plan, columns }: Output, names: readonly Identifier[]): Output {
  if (names.length === 0) return { plan, columns };
  const { position } = names[0];
  const keys = columnIndexes(columns, names).map((index) => columns[index]);
  const odd = keys.find(({ type }) => isNested(type) || /^(real|double|binary|interval)$/.test(type.kind));
  if (odd)
    throw new SqlError(SqlState.datatypeMismatch, `a column of type ${typeName(odd.type)} cannot name folders`, {
      position,
    });
  if (keys.length === columns.length)
    throw new SqlError(SqlState.invalidParameterValue, "the partitions leave no column for the files", { position });
  const order = keys.map((key) => ({ expr: columnRef(key), descending: false, nullsFirst: true }));
  return {
    plan: { kind: "sort", input: plan, keys: order },
    columns: [...columns.filter((column) => !keys.includes(column)), ...keys],
  };
}

/** Gives the number of rows written. */
async function writeRows(rows: Output, writing: Writing, context: StatementContext): Promise<number> {
  const { format, partitionBy, path } = writing;
  const { files, job } = context;
  checkDistinctNames(rows.columns);
  const isGzipAsked =
    /\.gz$/i.test(path) &&
    !writing.options.some(({ name }) => findOption(format.writeOptions, name)?.[0] === "compression");
  const given = isGzipAsked ? [...writing.options, { name: "compression", value: "gzip" }] : writing.options;
  const options = resolveOptions(`writing ${format.name}`, format.writeOptions, given);
  const ordered = partitioned(rows, partitionBy ?? []);
  const all = fieldsOf(ordered);
  const keys = all.splice(all.length - (partitionBy?.length ?? 0));
  const timeZone = context.settings.get("TimeZone");
  const output = { format: format.name, fields: all, options, timeZone };
  const groups = context.executor().stream(context.plan(ordered));
  let count = 0;
  if (partitionBy) {
    const fileName = `part-00000.${format.extensions[0]}${format.isText && options.compression === "gzip" ? ".gz" : ""}`;
    await writeFolder(writing, files, async (add) => {
      count = await fillFolder(add, stretchesOf(groups, keys, timeZone), output, fileName, context);
    });
  } else {
    await writeFile(writing, files, async (append) => {
      count = await encodeFile(output, groups, append, job);
    });
  }
  return count;
}

/** The format that FORMAT or else the file's name gives, and the other options. */
export function formatOfCopy(
  path: string,
  options: readonly CopyOption[],
): { format: FileFormat; others: CopyOption[] } {
  const named = options.find(({ name }) => optionKey(name) === "format");
  const format = named ? formatNamed(String(named.value)) : formatOfPath(path);
  if (format) return { format, others: options.filter((option) => option !== named) };
  throw new SqlError(SqlState.invalidParameterValue, `the name "${path}" does not tell a format`, {
    hint: "Add WITH (FORMAT csv), or tsv, json, parquet, orc or arrow.",
  });
}

const OVERWRITE = { overwrite: booleanOption({ default: false, description: "Whether to replace what is there." }) };

export async function copyToFile(
  rows: Output,
  path: string,
  given: readonly CopyOption[],
  context: StatementContext,
): Promise<StatementResult> {
  const { format, others } = formatOfCopy(path, given);
  const take = (key: string): CopyOption[] => {
    const index = others.findIndex(({ name }) => optionKey(name) === key);
    return index < 0 ? [] : others.splice(index, 1);
  };
  const { overwrite } = resolveOptions("COPY", OVERWRITE, take("overwrite").map(plainOption));
  const [partitionBy = null] = take("partitionby").map(({ value, position }): Identifier[] =>
    typeof value === "string" ? [{ name: value, quote: "", position }] : value,
  );
  const writing = { path, overwrite, format, partitionBy, options: others.map(plainOption) };
  return done("COPY", await writeRows(rows, writing, context));
}

export async function insertDirectory(
  { path: typed, source, partitionBy, query }: StatementOf<"insertDirectory">,
  context: StatementContext,
): Promise<StatementResult> {
  const { rows, given } = await context.bind((env) => ({
    rows: env.binder.query(query, env),
    given: source.options.map(({ name, value }) => bindOption(name, value, env)),
  }));
  const paths = given.filter(({ name }) => optionKey(name) === "path");
  const [path, ...more] = [...(typed === undefined ? [] : [typed]), ...paths.map(({ value }) => String(value))];
  if (path === undefined || more.length > 0)
    throw new SqlError(SqlState.invalidParameterValue, "INSERT OVERWRITE DIRECTORY needs one path");
  const options = given.filter((option) => !paths.includes(option));
  const writing = { path, overwrite: true, format: formatNamed(source.format.name), options, partitionBy };
  return done("INSERT", await writeRows(rows, writing, context));
}
