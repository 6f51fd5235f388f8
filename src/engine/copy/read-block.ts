import { isUtf8 } from "node:buffer";
import { utf8VectorOf, vectorOf } from "../../columns/build.ts";
import { type ErrorData, quoteForMessage, toErrorData } from "../../columns/errors.ts";
import { allocate } from "../../columns/memory.ts";
import { innermostType, postgresTypeOf } from "../../columns/postgres-types.ts";
import type { RowGroup } from "../../columns/table.ts";
import { type DataType, type Field, sameName } from "../../columns/types.ts";
import { decodeUtf8 } from "../../columns/utf8.ts";
import type { Value } from "../../columns/value.ts";
import { asBuffer, dictionaryVector, type Vector } from "../../columns/vector.ts";
import type { CallContext } from "../../functions/declaration.ts";
import type { Task } from "../../runtime/task.ts";
import { binaryLeafReader, binaryTree, readTree, textReader } from "../postgres-values/readers.ts";
import { badCopyData } from "./blocks.ts";
import type { CopyFormat } from "./format.ts";
import { BinaryRecords, LineRecords, type Records } from "./records.ts";

export interface CopyBlock {
  readonly bytes: Uint8Array;
  readonly isFirst: boolean;
  readonly format: CopyFormat;
  readonly fields: readonly Field[];
  readonly context: CallContext;
}

/** Lines count from the start of the block, since those before it are known only once their blocks are read. */
export type BlockOutcome =
  | { readonly group: RowGroup; readonly lines: number; readonly isEnded: boolean }
  | { readonly error: ErrorData; readonly line: number; readonly column?: string };

const ROWS_PER_CANCEL_CHECK = 4096;
/** Text gets a dictionary if each value comes this many times, on average. */
const FEWEST_REPEATS = 4;

function textVector(values: readonly (string | null)[]): Vector {
  const entries = new Map<string, number>();
  const codes = allocate(Int32Array, values.length);
  for (let row = 0; row < values.length; row++) {
    const value = values[row];
    if (value === null) continue;
    codes[row] = entries.get(value) ?? entries.set(value, entries.size).size - 1;
    if (entries.size * FEWEST_REPEATS > values.length) return utf8VectorOf(values);
  }
  if (entries.size === 0) return utf8VectorOf(values);
  const nulls = values.includes(null) ? allocate(Uint8Array, values.length) : null;
  for (let row = 0; nulls && row < values.length; row++) nulls[row] = values[row] === null ? 1 : 0;
  return dictionaryVector(codes, utf8VectorOf([...entries.keys()]), nulls);
}

function checkHeader(names: readonly unknown[] | null, fields: readonly Field[]): void {
  const odd = fields.findIndex(({ name }, i) => !sameName(name, String(names?.[i] ?? "")));
  if (odd >= 0)
    throw badCopyData(
      `the header has ${quoteForMessage(String(names?.[odd] ?? ""))} where "${fields[odd].name}" belongs`,
    );
  if (names?.length !== fields.length) throw badCopyData("the header has more names than there are columns");
}

function readRows<Raw>(
  records: Records<Raw>,
  readers: readonly ((raw: Raw) => Value)[],
  { fields, format, isFirst }: CopyBlock,
  checkCancelled: () => void,
): BlockOutcome {
  const columns: Value[][] = fields.map(() => []);
  let [line, column] = [1, -1];
  try {
    const names = isFirst && format.header !== "false" ? records.next() : undefined;
    if (names !== undefined && format.header === "match") checkHeader(names, fields);
    for (let rows = 0; ; rows++) {
      if (rows % ROWS_PER_CANCEL_CHECK === 0) checkCancelled();
      [line, column] = [records.lines + 1, -1];
      const row = records.next();
      if (!row) break;
      if (row.length > fields.length) throw badCopyData("extra data after last expected column");
      if (row.length < fields.length) throw badCopyData(`missing data for column "${fields[row.length].name}"`);
      for (column = 0; column < row.length; column++) {
        const raw = row[column];
        columns[column].push(raw === null ? null : readers[column](raw));
      }
    }
  } catch (error) {
    return { error: toErrorData(error), line, column: fields[column]?.name };
  }
  const vectors = fields.map(({ type }, i) =>
    type.kind === "string" ? textVector(columns[i] as (string | null)[]) : vectorOf(type, columns[i]),
  );
  return { group: { length: columns[0].length, columns: vectors }, lines: records.lines, isEnded: records.isEnded };
}

function binaryFieldReader(type: DataType, context: CallContext): (bytes: Buffer) => Value {
  const sentAs = postgresTypeOf(type);
  const readLeaf = binaryLeafReader(innermostType(type), sentAs, context);
  return (bytes) => readTree(binaryTree(bytes, type, sentAs), type, readLeaf);
}

function firstLineNotInUtf8(bytes: Buffer): number {
  const lines = bytes.toString("latin1").split("\n");
  return 1 + lines.findIndex((line) => !isUtf8(Buffer.from(line, "latin1")));
}

export const readCopyBlockTask: Task<CopyBlock, BlockOutcome> = {
  name: "engine.copy",
  run(block, { checkCancelled }) {
    const { fields, format, context, isFirst } = block;
    const bytes = asBuffer(block.bytes);
    if (format.kind === "binary") {
      const readers = fields.map(({ type }) => binaryFieldReader(type, context));
      return readRows(new BinaryRecords(bytes), readers, block, checkCancelled);
    }
    let text: string;
    try {
      text = decodeUtf8(bytes);
    } catch (error) {
      return { error: toErrorData(error), line: firstLineNotInUtf8(bytes) };
    }
    const records = new LineRecords(isFirst ? text.replace(/^\uFEFF/, "") : text, format);
    const readers = fields.map(({ type }) => textReader(type, context));
    return readRows(records, readers, block, checkCancelled);
  },
};
