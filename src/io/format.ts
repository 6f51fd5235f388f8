// What a file format provides. Its declaration is light; its codec is loaded when a statement first needs it.
import type { FileDetail, FileField, Part } from "../columns/file-table.ts";
import type { Allocator } from "../columns/memory.ts";
import type { OptionDeclarations, OptionValues } from "../columns/options.ts";
import type { RowGroup } from "../columns/table.ts";
import type { Field } from "../columns/types.ts";
import type { Job } from "../runtime/job.ts";
import type { DataFile } from "./data-file.ts";

/** What one file holds. Its rows are in `groups` if they were kept, and otherwise in `parts`. */
export type Contents = { readonly fields: readonly FileField[]; readonly details: readonly FileDetail[] } & (
  | { readonly groups: readonly RowGroup[] }
  | { readonly parts: readonly Part[] }
);

export interface Inspection<Options> {
  /** One or more, in order. */
  readonly files: readonly DataFile[];
  readonly options: Options;
  /** The user's columns. One whose type the format cannot read may come back as another, and is then cast. */
  readonly declared?: readonly Field[];
  /** For a format that must read every row to know the types: whether to keep them. If not, memory must stay flat. */
  readonly keepsRows: boolean;
  readonly job: Job;
}

export interface ReadContext {
  /** For the vectors. Those that only pass through a pipeline need no shared memory. */
  readonly allocator: Allocator;
  /** Much cheaper, but reused once the next group is asked for. It is not for dictionaries, nor for large groups. */
  readonly transient?: Allocator;
  checkCancelled(): void;
}

export interface Output<Options> {
  readonly fields: readonly Field[];
  readonly options: Options;
  /** The session's, for TIMESTAMPTZ as text. */
  readonly timeZone: string;
}

/** A row group, encoded without knowing where in the file it will be. */
export interface Piece<Summary> {
  readonly bytes: Uint8Array;
  /** Plain data for the footer. */
  readonly summary: Summary;
}

export interface PlacedPiece<Summary> {
  readonly offset: number;
  readonly length: number;
  readonly rows: number;
  readonly summary: Summary;
}

/** A file is a header, pieces that threads encode side by side, and a footer. */
export interface Writer<Options, Summary> {
  /** On the main thread, before any row is computed. It throws if the format cannot hold the fields. */
  header(output: Output<Options>): Uint8Array;
  /** On a worker. `index` counts the file's pieces, none of which is empty. */
  encode(output: Output<Options>, group: RowGroup, index: number, checkCancelled: () => void): Piece<Summary>;
  /** On a worker. `offset` is where the footer will start. */
  footer(output: Output<Options>, pieces: readonly PlacedPiece<Summary>[], offset: number): Uint8Array;
}

export type Codec<ReadOptions = never, WriteOptions = never, Spec = never, Summary = unknown> = {
  /** On a worker: the part's rows in order, in groups of any size, with just these columns of the file, in this order. */
  read(spec: Spec, columns: readonly number[], context: ReadContext): Iterable<RowGroup>;
  readonly writer: Writer<WriteOptions, Summary>;
} & (
  | {
      /** For a format whose files state their own columns. It runs on a worker, for each file by itself. */
      inspectFile(file: DataFile, options: ReadOptions, checkCancelled: () => void): Contents;
    }
  | {
      /** For one whose types are inferred, and must hold across all files. It runs on the main thread, and starts tasks. */
      inspectAll(inspection: Inspection<ReadOptions>): Promise<Contents[]>;
    }
);

export interface FileFormat<
  Read extends OptionDeclarations = OptionDeclarations,
  Write extends OptionDeclarations = OptionDeclarations,
> {
  readonly name: string;
  readonly description: string;
  /** In lower case, without `.gz`. The first is that of the files that we write. */
  readonly extensions: readonly string[];
  /** Then gzip wraps the whole file, and shows in its name. */
  readonly isText?: boolean;
  readonly options: Read;
  readonly writeOptions: Write;
  load(): Promise<Codec<OptionValues<Read>, OptionValues<Write>, never, never>>;
}

/** Checks a format's codec against its options, and then forgets their types. */
export function defineFormat<Read extends OptionDeclarations, Write extends OptionDeclarations, Spec, Summary>(
  format: Omit<FileFormat<Read, Write>, "load"> & {
    load(): Promise<Codec<OptionValues<Read>, OptionValues<Write>, Spec, Summary>>;
  },
): FileFormat {
  return format as unknown as FileFormat;
}
