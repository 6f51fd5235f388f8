import { SqlError, unsupported } from "../../columns/errors.ts";
import type { RowGroup } from "../../columns/table.ts";
import type { Field } from "../../columns/types.ts";
import type { CopyOption, StatementOf } from "../../parser/statement-ast.ts";
import { bindInsertedRows, columnIndexes } from "../../planner/bind/changes.ts";
import { scanFile } from "../../planner/bind/files.ts";
import { scan } from "../../planner/build-plans.ts";
import type { Output } from "../../planner/plan/logical.ts";
import type { Job } from "../../runtime/job.ts";
import { done, type StatementResult } from "../result.ts";
import type { StatementContext } from "../statement-context.ts";
import { appendRows } from "../statements/rows.ts";
import { requireTable } from "../statements/tables.ts";
import { formatOfCopy } from "../statements/write-files.ts";
import { blocksOf } from "./blocks.ts";
import { copyFormatOf, plainOption } from "./format.ts";
import { type BlockOutcome, type CopyBlock, readCopyBlockTask } from "./read-block.ts";
import { dataAfterEnd } from "./records.ts";

/** Asks the client for its data. A wait for more ends, with the signal's reason, when `signal` aborts. */
export type CopySource = (request: {
  columns: number;
  isBinary: boolean;
  signal: AbortSignal;
}) => AsyncIterable<Uint8Array>;

const BLOCK_BYTES = 2 << 20;

/** Reads a block on each thread at a time, and takes no more data meanwhile. */
async function readBlocks(
  blocks: AsyncIterable<Uint8Array>,
  shared: Omit<CopyBlock, "bytes" | "isFirst">,
  table: string,
  job: Job,
): Promise<RowGroup[]> {
  const pending: Promise<BlockOutcome[]>[] = [];
  const groups: RowGroup[] = [];
  let [received, lines, isEnded] = [0, 0, false];
  const finishOldest = async (): Promise<void> => {
    const [outcome] = await (pending.shift() as Promise<BlockOutcome[]>);
    job.checkCancelled();
    if (isEnded) throw dataAfterEnd();
    if ("error" in outcome) {
      const { error, line, column } = outcome;
      const detail = `COPY ${table}, line ${lines + line}${column ? `, column ${column}` : ""}`;
      throw new SqlError(error.code, error.message, { detail, hint: error.hint });
    }
    if (outcome.group.length > 0) groups.push(outcome.group);
    lines += outcome.lines;
    isEnded = outcome.isEnded;
  };
  for await (const bytes of blocks) {
    if (pending.length >= job.threads) await finishOldest();
    const reading = job.run(readCopyBlockTask, { ...shared, bytes, isFirst: received === 0 });
    // Its failure is raised in its turn, unless an earlier block's comes first.
    reading.catch(() => {});
    pending.push(reading);
    received += bytes.length;
    job.report({ activity: `copying into ${table}`, done: received, total: 0, unit: "bytes" });
  }
  while (pending.length > 0) await finishOldest();
  return groups;
}

async function rowsOfClient(
  fields: readonly Field[],
  table: string,
  options: readonly CopyOption[],
  context: StatementContext,
): Promise<Output> {
  const { job, copySource } = context;
  if (!copySource)
    throw unsupported("COPY FROM STDIN without a Postgres client", undefined, "Give the path of a file.");
  const format = copyFormatOf(options, fields, "from");
  const callContext = await context.bind((env) => env.context);
  const chunks = copySource({ columns: fields.length, isBinary: format.kind === "binary", signal: job.signal });
  const blocks = blocksOf(chunks, format, BLOCK_BYTES);
  return scan("COPY", {
    fields,
    groups: await readBlocks(blocks, { format, fields, context: callContext }, table, job),
  });
}

/** A file on the server is read as it is anywhere else, with the table's columns as the declared ones. */
function rowsOfFile(
  fields: readonly Field[],
  path: string,
  options: readonly CopyOption[],
  context: StatementContext,
): Promise<Output> {
  const { format, others } = formatOfCopy(path, options);
  const source = { format: format.name, path, options: others.map(plainOption), fields };
  return context.bind((env) => scanFile(source, 0, env), { loadsAll: true });
}

export async function copyFrom(
  { table: name, columns, path, options }: StatementOf<"copyFrom">,
  context: StatementContext,
): Promise<StatementResult> {
  const table = requireTable(name, context);
  const chosen = columns.length > 0 ? columnIndexes(table.fields, columns).map((i) => table.fields[i]) : table.fields;
  const fields = chosen.map((field) => ({ name: field.name, type: field.type }));
  const given = await (path === null
    ? rowsOfClient(fields, table.name, options, context)
    : rowsOfFile(fields, path, options, context));
  const rows = await context.bind((env) => bindInsertedRows(table.fields, columns, given, env));
  return done("COPY", await appendRows(table, rows, context));
}
