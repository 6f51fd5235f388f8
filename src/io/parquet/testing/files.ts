// Synthetic files for tests: those that our writer makes, and those put together page by page.
import { statSync } from "node:fs";
import type { FileField, Part } from "../../../columns/file-table.ts";
import { allocateLocal, withTransient } from "../../../columns/memory.ts";
import { type RowGroup, rowsOf } from "../../../columns/table.ts";
import { type Field, typeName } from "../../../columns/types.ts";
import type { Value } from "../../../columns/value.ts";
import { dataFileOf } from "../../data-file.ts";
import { temporaryFolder, writeInto } from "../../testing/folder.ts";
import { ByteWriter, bitWidthOf } from "../bytes.ts";
import { parquetCodec } from "../codec.ts";
import type { ReadOptions, WriteOptions } from "../format.ts";
import {
  type ColumnMetadata,
  Encoding,
  type FileMetadata,
  fileMetadata,
  MAGIC,
  type PageHeader,
  PageType,
  pageHeader,
  type SchemaElement,
} from "../metadata.ts";
import { inspectFile } from "../read/inspect.ts";
import type { RowGroupSpec } from "../read/row-group.ts";
import { writeHybrid } from "../write/encodings.ts";

const folder = temporaryFolder();
const checkCancelled = (): void => {};

export function written(
  fields: readonly Field[],
  groups: readonly RowGroup[],
  compression: WriteOptions["compression"] = "snappy",
): Buffer {
  const [{ writer }, output] = [parquetCodec, { fields, options: { compression }, timeZone: "UTC" }];
  const all = [writer.header(output)];
  let offset = all[0].length;
  const pieces = groups.map((group, index) => {
    const { bytes, summary } = writer.encode(output, group, index, checkCancelled);
    all.push(bytes);
    offset += bytes.length;
    return { offset: offset - bytes.length, length: bytes.length, rows: group.length, summary };
  });
  return Buffer.concat([...all, writer.footer(output, pieces, offset)]);
}

/** Opens `bytes` as the file t.parquet. */
export function opened(bytes: Uint8Array, options: Partial<ReadOptions> = {}) {
  const path = writeInto(folder, "t.parquet", bytes);
  const file = dataFileOf("t.parquet", path, statSync(path));
  const contents = inspectFile(file, { binary_as_string: false, merge_schema: true, ...options }, checkCancelled);
  const { fields, parts } = contents as { fields: readonly FileField[]; parts: readonly Part[] };
  const groups = (part: Part, columns: readonly number[] = [...fields.keys()]): Iterable<RowGroup> =>
    withTransient((transient) =>
      parquetCodec.read(part.spec as RowGroupSpec, columns, { allocator: allocateLocal, transient, checkCancelled }),
    );
  const rows = (columns?: readonly number[]): Value[][] =>
    parts.flatMap((part) => Array.from(groups(part, columns), (group) => rowsOf([group])).flat());
  return { fields, types: fields.map(({ type }) => typeName(type)), parts, groups, rows };
}

export interface RawPage {
  readonly header: Pick<PageHeader, "type"> & Partial<PageHeader>;
  readonly body: readonly number[];
}

interface PageContents {
  /** The number of entries, if there are no definition levels to tell it. */
  readonly count?: number;
  readonly encoding?: number;
  /** The highest level there can be, and then each entry's. */
  readonly repetitions?: readonly number[];
  readonly definitions?: readonly number[];
}

export const int32s = (...values: number[]): number[] => [...new Uint8Array(Int32Array.from(values).buffer)];
export const int64s = (...values: bigint[]): number[] => [...new Uint8Array(BigInt64Array.from(values).buffer)];

export function dataPage(values: Iterable<number>, contents: PageContents): RawPage {
  const { repetitions, definitions = [], count = definitions.length - 1, encoding = Encoding.plain } = contents;
  const levels = [repetitions ?? [], definitions].flatMap(([most, ...each]) => {
    if (!most) return [];
    const output = new ByteWriter();
    writeHybrid(output, Int32Array.from(each), bitWidthOf(most));
    return [...int32s(output.length), ...output.finish()];
  });
  const data = {
    numValues: count,
    encoding,
    definitionLevelEncoding: Encoding.rle,
    repetitionLevelEncoding: Encoding.rle,
  };
  return { header: { type: PageType.data, data }, body: [...levels, ...values] };
}

export interface RawChunk extends Partial<ColumnMetadata> {
  readonly pages: readonly RawPage[];
}

/** A file of one row group. `schema` has the elements under the root, which has `columns` children. */
export function crafted(
  schema: readonly SchemaElement[],
  rows: number,
  chunks: readonly RawChunk[],
  { columns = 1, ...overrides }: Partial<FileMetadata> & { columns?: number } = {},
): Uint8Array {
  const output = new ByteWriter();
  output.write(Buffer.from(MAGIC));
  const leaves = schema.filter(({ type }) => type !== undefined);
  const stored = chunks.map(({ pages, ...given }, leaf) => {
    const dataPageOffset = output.length;
    for (const { header, body } of pages) {
      pageHeader.write(output, { uncompressedPageSize: body.length, compressedPageSize: body.length, ...header });
      output.write(Uint8Array.from(body));
    }
    const numValues = pages.reduce((sum, { header }) => sum + ((header.data ?? header.dataV2)?.numValues ?? 0), 0);
    const size = output.length - dataPageOffset;
    const sizes = { totalCompressedSize: size, totalUncompressedSize: size };
    return { metadata: { type: leaves[leaf].type as number, codec: 0, numValues, dataPageOffset, ...sizes, ...given } };
  });
  const footerStart = output.length;
  fileMetadata.write(output, {
    version: 1,
    schema: [{ name: "root", numChildren: columns }, ...schema],
    numRows: rows,
    rowGroups: [{ columns: stored, totalByteSize: 0, numRows: rows }],
    ...overrides,
  });
  output.integer(output.length - footerStart, 4);
  output.write(Buffer.from(MAGIC));
  return output.finish();
}

/** A file of one required column, in one page. */
export function oneColumn(
  element: Omit<SchemaElement, "name">,
  count: number,
  values: Iterable<number>,
  encoding?: number,
): Uint8Array {
  return crafted([{ name: "c", ...element }], count, [{ pages: [dataPage(values, { count, encoding })] }]);
}
