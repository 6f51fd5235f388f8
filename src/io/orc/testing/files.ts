import { statSync } from "node:fs";
import type { Part } from "../../../columns/file-table.ts";
import { allocateLocal } from "../../../columns/memory.ts";
import { groupOfRows, type RowGroup, rowsOf } from "../../../columns/table.ts";
import type { Field } from "../../../columns/types.ts";
import type { Value } from "../../../columns/value.ts";
import { dataFileOf } from "../../data-file.ts";
import { writeInto } from "../../testing/folder.ts";
import { ByteSink } from "../byte-sink.ts";
import { naming } from "../damage.ts";
import type { OrcWriteOptions } from "../format.ts";
import { inspect } from "../inspect.ts";
import * as orc from "../messages.ts";
import { encodeMessage, type Message } from "../protobuf.ts";
import { readStripe, type StripeSpec } from "../read-stripe.ts";
import { orcWriter } from "../write-file.ts";
import { writeIntegerRuns } from "../write-runs.ts";

/** A file from our own writer, with a stripe for each list of rows. */
export function written(
  fields: readonly Field[],
  stripes: readonly (readonly Value[][])[],
  compression: OrcWriteOptions["compression"] = "none",
): Buffer {
  const output = { fields, options: { compression }, timeZone: "UTC" };
  const types = fields.map(({ type }) => type);
  const sections = [orcWriter.header(output)];
  let end = sections[0].length;
  const pieces = stripes.map((rows, index) => {
    const { bytes, summary } = orcWriter.encode(output, groupOfRows(types, rows), index, () => {});
    sections.push(bytes);
    end += bytes.length;
    return { offset: end - bytes.length, length: bytes.length, rows: rows.length, summary };
  });
  return Buffer.concat([...sections, orcWriter.footer(output, pieces, end)]);
}

export interface Assembly {
  readonly types: readonly (Omit<orc.StoredType, "kind"> & { kind: orc.TypeKind | number })[];
  readonly rows: number;
  readonly streams?: readonly [column: number, kind: keyof typeof orc.StreamKind, bytes: ArrayLike<number>][];
  readonly stripeFooter?: orc.StripeFooter;
  readonly statistics?: orc.Statistics[];
  readonly footer?: orc.Footer;
  readonly postscript?: Message<typeof orc.POSTSCRIPT>;
}

/** An uncompressed file of one stripe, for what our writer never writes. */
export function assembled({ rows, streams = [], statistics, ...given }: Assembly): Buffer {
  const types = given.types.map(({ kind, ...rest }) => ({
    ...rest,
    kind: typeof kind === "number" ? kind : orc.TYPE_KINDS.indexOf(kind),
  }));
  const data = Buffer.concat(streams.map(([, , bytes]) => Uint8Array.from(bytes)));
  const stripeFooter = encodeMessage(orc.STRIPE_FOOTER, {
    streams: streams.map(([column, kind, { length }]) => ({ column, kind: orc.StreamKind[kind], length })),
    encodings: types.map(() => ({ kind: orc.Encoding.directV2 })),
    ...given.stripeFooter,
  });
  const metadata = encodeMessage(orc.METADATA, { stripes: statistics && [{ columns: statistics }] });
  const stripes = [{ offset: 3, dataLength: data.length, footerLength: stripeFooter.length, rows }];
  const footer = encodeMessage(orc.FOOTER, { types, stripes, rows, ...given.footer });
  const lengths = { footerLength: footer.length, metadataLength: metadata.length };
  const postscript = encodeMessage(orc.POSTSCRIPT, { ...lengths, magic: orc.MAGIC, ...given.postscript });
  const tail = [metadata, footer, postscript, Uint8Array.of(postscript.length)];
  return Buffer.concat([Buffer.from(orc.MAGIC), data, stripeFooter, ...tail]);
}

function runsOf(values: readonly number[], isSigned: boolean): Uint8Array {
  const sink = new ByteSink();
  writeIntegerRuns(sink, Float64Array.from(values), isSigned);
  return sink.finish();
}

export const signed = (...values: number[]): Uint8Array => runsOf(values, true);
export const unsigned = (...values: number[]): Uint8Array => runsOf(values, false);

export function opened(folder: string, bytes: Uint8Array, decimalScale = 18) {
  const path = writeInto(folder, "data.orc", bytes);
  const file = dataFileOf("data.orc", path, statSync(path));
  const contents = naming(file, undefined, () => inspect(file, { decimal_scale: decimalScale }));
  const { parts } = contents as { parts: readonly Part[] };
  const context = { allocator: allocateLocal, checkCancelled: () => {} };
  const groups = (columns = [...contents.fields.keys()]): RowGroup[] =>
    parts.flatMap(({ spec }) => [...readStripe(spec as StripeSpec, columns, context)]);
  return { ...contents, parts, groups, rows: (columns?: number[]) => rowsOf(groups(columns)) };
}
