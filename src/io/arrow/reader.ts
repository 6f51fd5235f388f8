import { concat } from "../../columns/concat.ts";
import { ROW_GROUP_ROWS, type RowGroup } from "../../columns/table.ts";
import type { Vector } from "../../columns/vector.ts";
import type { ReadContext } from "../format.ts";
import { ensure, naming } from "./damage.ts";
import { type DecodeContext, decodeArray } from "./decode.ts";
import { arrayOf, type Batch, type DictionaryBatch, type Layout, messageAt, type Node, nodesOf } from "./layout.ts";
import type { Span } from "./read-metadata.ts";
import type { ArrowField } from "./schema.ts";
import { readingAhead, readingTogether, type Source } from "./source.ts";

/** Wide rows, such as embeddings, come in groups that stay near this size. */
export const GROUP_BYTES = 64 << 20;

/** How many rows of the batch are decoded at a time. */
export const stepOf = ({ rows, length }: Batch): number =>
  Math.min(ROW_GROUP_ROWS, Math.ceil((GROUP_BYTES / length) * rows));

const spansOf = ({ spans, children }: Node): Span[] => [...spans, ...children.flatMap(spansOf)];

/** Decodes the batches of one file or stream, and holds on to the dictionaries that are in force. */
export class BatchReader {
  private readonly source: Source;
  private readonly layout: Omit<Layout, "batches">;
  private readonly context: ReadContext;
  private readonly entries = new Map<ArrowField, { first: DictionaryBatch; vector: Vector }>();

  constructor(source: Source, layout: Omit<Layout, "batches">, context: ReadContext) {
    this.source = source;
    this.layout = layout;
    this.context = context;
  }

  /** Rows `start` to `end` of a batch. */
  *read(batch: Batch, columns: readonly number[], start = 0, end = batch.rows): Generator<RowGroup> {
    const { name } = this.source;
    const arrays = naming(name, null, () => {
      const { nodes, bodyOffset, compression } = this.open(batch, this.layout.fields);
      const wanted = columns.map((column) => nodes[column]);
      const spans = wanted.flatMap(spansOf).map(({ offset, length }) => ({ offset: bodyOffset + offset, length }));
      const isAtOnce = batch.rows <= stepOf(batch);
      const source = isAtOnce
        ? readingTogether(
            this.source,
            spans.filter(({ length }) => length > 0),
          )
        : this.source;
      return wanted.map((node) => arrayOf(node, source, bodyOffset, compression));
    });
    const context = this.contextAt(batch.dictionariesBefore);
    // In the file's order, so that what is read together is read once.
    const order = [...columns.keys()].sort((a, b) => columns[a] - columns[b]);
    for (let row = start; row < end; row += stepOf(batch)) {
      const length = Math.min(stepOf(batch), end - row);
      const vectors = new Array<Vector>(columns.length);
      for (const i of order) {
        this.context.checkCancelled();
        vectors[i] = naming(name, arrays[i].field.name, () => decodeArray(arrays[i], row, length, context));
      }
      yield { length, columns: vectors };
    }
  }

  private open({ offset, length }: Span, fields: readonly ArrowField[]) {
    const message = messageAt(readingAhead(this.source, offset + length), offset);
    ensure(message && message.kind !== "schema", "a batch is missing");
    const { header, bodyOffset } = message;
    return { nodes: nodesOf(fields, header), bodyOffset, compression: header.compression };
  }

  private contextAt(position: number): DecodeContext {
    return { allocator: this.context.allocator, entriesOf: (field) => this.entriesOf(field, position) };
  }

  /**
   * A dictionary is a batch and the deltas that follow it, until another batch replaces it. Deltas only append, so
   * those that come after `position` are taken too, and then the dictionary is decoded once.
   */
  private entriesOf(field: ArrowField, position: number): Vector {
    const { dictionaries } = this.layout;
    const isOwn = ({ id }: DictionaryBatch): boolean => id === field.dictionary?.id;
    let start = position - 1;
    while (start >= 0 && (!isOwn(dictionaries[start]) || dictionaries[start].isDelta)) start--;
    ensure(start >= 0, "a dictionary is missing");
    const known = this.entries.get(field);
    if (known?.first === dictionaries[start]) return known.vector;
    const pieces: Vector[] = [];
    for (let at = start; at < dictionaries.length; at++) {
      if (!isOwn(dictionaries[at])) continue;
      if (at > start && !dictionaries[at].isDelta) break;
      this.context.checkCancelled();
      const { nodes, bodyOffset, compression } = this.open(dictionaries[at], [{ ...field, dictionary: undefined }]);
      const array = arrayOf(nodes[0], readingTogether(this.source, [dictionaries[at]]), bodyOffset, compression);
      pieces.push(decodeArray(array, 0, array.length, this.contextAt(Math.max(at, position))));
    }
    const vector = pieces.length === 1 ? pieces[0] : concat(pieces, this.context.allocator);
    this.entries.set(field, { first: dictionaries[start], vector });
    return vector;
  }
}
