import type { Codec } from "../format.ts";
import type { ReadOptions, WriteOptions } from "./format.ts";
import type { RowGroupMetadata } from "./metadata.ts";
import { inspectFile } from "./read/inspect.ts";
import { type RowGroupSpec, readRowGroup } from "./read/row-group.ts";
import { writer } from "./write/file.ts";

export const parquetCodec: Codec<ReadOptions, WriteOptions, RowGroupSpec, RowGroupMetadata> = {
  inspectFile,
  read: readRowGroup,
  writer,
};
