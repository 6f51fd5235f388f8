import type { RowGroup } from "./table.ts";
import type { Field } from "./types.ts";
import type { Value } from "./value.ts";

/** What is known of one column within a part. Whatever is not certain is left out. */
export interface ColumnBounds {
  /** No value is below it, in the order of `compareValues`. */
  readonly min?: Value;
  /** No value is above it. NaN is above all numbers, so floats have this only if they are known to hold none. */
  readonly max?: Value;
  readonly nullCount?: number;
}

/** Rows that stay in their file until a thread reads them, such as a Parquet row group. It is plain data. */
export interface Part {
  /** Exactly. */
  readonly rows: number;
  /** What the format's reader needs to find and decode it. */
  readonly spec: unknown;
  /** By column. */
  readonly bounds?: readonly (ColumnBounds | undefined)[];
  /** The values of the columns that follow the file's own, and that its path gives. */
  readonly constants?: readonly Value[];
}

/** Parts of one format that have the same columns. */
export interface Parts {
  readonly format: string;
  readonly fields: readonly Field[];
  readonly list: readonly Part[];
}

export interface FileField extends Field {
  /** What was detected about it, such as "dates as dd/MM/yyyy". */
  readonly comment?: string;
}

/** The rows of neighbouring files with the same columns: in memory, or else still in the files. */
export type FileRun = { readonly fields: readonly FileField[] } & (
  | { readonly groups: readonly RowGroup[] }
  | { readonly parts: Parts }
);

/** A name and a value, such as "separator" and ";". */
export type FileDetail = readonly [name: string, value: string];

/** The files that a path names. Their columns are matched by name when they are scanned. */
export interface FileTable {
  readonly runs: readonly FileRun[];
  readonly details: readonly FileDetail[];
}

export const countPartRows = (parts: readonly Part[]): number => parts.reduce((sum, { rows }) => sum + rows, 0);

/** What was detected about each column, by its name. */
export function remarksOf(table: FileTable | undefined): Map<string, string | undefined> {
  return new Map(table?.runs.flatMap(({ fields }) => fields.map(({ name, comment }) => [name, comment])));
}
