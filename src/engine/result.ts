import { type SqlError, toSqlError } from "../columns/errors.ts";
import { type RowGroup, type Table, tableOfRows } from "../columns/table.ts";
import { type DataType, type Field, STRING } from "../columns/types.ts";
import type { Value } from "../columns/value.ts";
import type { CopyFormat } from "./copy/format.ts";

export interface ResultField extends Field {
  /** If it shows a column of a table or a view unchanged: their numbers in pg_attribute. */
  readonly origin?: { readonly relation: number; readonly column: number };
}

export interface StatementResult {
  /** As in PostgreSQL's command tags: "SELECT", "CREATE TABLE", "INSERT". */
  readonly command: string;
  /** Null for a statement that gives no rows. */
  readonly fields: readonly ResultField[] | null;
  /** The rows, computed as they are read. They may be read once. */
  readonly groups: AsyncIterable<RowGroup>;
  /** The rows written, for a statement that writes rows. */
  readonly rowCount: number | null;
  /** Set if the rows are to be sent as the data of COPY TO STDOUT. */
  readonly copy?: CopyFormat;
}

/** For an error of SQL that was given earlier, whose positions do not point into the text at hand. */
export function withoutPosition(error: unknown): SqlError {
  return Object.assign(toSqlError(error), { position: undefined });
}

/** The rows of SQL that was given earlier. */
export async function* fromElsewhere(groups: AsyncIterable<RowGroup>): AsyncGenerator<RowGroup> {
  try {
    yield* groups;
  } catch (error) {
    throw withoutPosition(error);
  }
}

async function* each(groups: readonly RowGroup[]): AsyncGenerator<RowGroup> {
  yield* groups;
}

export function done(command: string, rowCount: number | null = null): StatementResult {
  return { command, fields: null, groups: each([]), rowCount };
}

export function tableResult(command: string, { fields, groups }: Table): StatementResult {
  return { command, fields, groups: each(groups), rowCount: null };
}

/** A small result. A column given by its name alone is text. */
export function listing(
  command: string,
  columns: readonly (string | readonly [string, DataType])[],
  rows: readonly (readonly Value[])[],
): StatementResult {
  const fields = columns.map((column) =>
    typeof column === "string" ? { name: column, type: STRING } : { name: column[0], type: column[1] },
  );
  return tableResult(command, tableOfRows(fields, rows));
}
