import { ROW_GROUP_ROWS, type RowGroup } from "../../columns/table.ts";
import type { Vector } from "../../columns/vector.ts";
import type { ReadContext } from "../format.ts";
import { naming } from "./damage.ts";
import { StreamKind, type Stripe } from "./messages.ts";
import { OpenStripe, type OrcFile } from "./open-stripe.ts";
import { allPresent, columnReader, presenceReader, type Rows } from "./read-columns.ts";
import { topColumnsOf, treeOf } from "./schema.ts";

export interface StripeSpec {
  readonly orc: OrcFile;
  readonly stripe: Stripe;
}

/** What a group aims for. It has fewer rows than usual where they are wide, or hold long text or lists. */
const GROUP_BYTES = 32 << 20;
/** Nothing tells the size of rows before they are decoded, so a stripe with text or lists starts with this many. */
const TRIAL_ROWS = 1024;

/** Roughly, and without a dictionary, which all groups share. */
function bytesOf(vector: Vector): number {
  const own = 8 * vector.length;
  if ("bytes" in vector) return own + vector.bytes.length;
  if (vector.encoding === "list") return own + bytesOf(vector.items);
  return vector.encoding === "struct" ? totalBytes(vector.fields) : own;
}

const totalBytes = (vectors: readonly Vector[]): number => vectors.reduce((sum, each) => sum + bytesOf(each), 0);

const rowsThatFit = (bytesPerRow: number): number => Math.min(ROW_GROUP_ROWS, Math.ceil(GROUP_BYTES / bytesPerRow));

export function* readStripe(
  { orc, stripe }: StripeSpec,
  indexes: readonly number[],
  context: ReadContext,
): Generator<RowGroup> {
  const { file, root, names } = orc;
  const columns = indexes.map((index) => topColumnsOf(root)[index]);
  const tree = columns.flatMap(treeOf);
  const ids = new Set([root, ...tree].map(({ id }) => id));
  const open = naming(file, undefined, () => new OpenStripe(orc, stripe, ids, context));
  const readers = columns.map((column, i) => naming(file, names[indexes[i]], () => columnReader(column, open)));
  // Even the root may be NULL, and then all its fields are.
  const readRoot = root.kind === "struct" ? presenceReader(root, open) : (rows: Rows) => rows;

  const isUneven = tree.some(({ id }) => open.has(id, StreamKind.length) && !open.hasDictionary(id));
  const leastRowBytes = Math.max(8 * tree.length, open.storedBytes / stripe.rows);
  let size = Math.min(rowsThatFit(leastRowBytes), isUneven ? TRIAL_ROWS : Infinity);
  for (let left = stripe.rows; left > 0; ) {
    const length = Math.min(left, size);
    const rows = naming(file, undefined, () => readRoot(allPresent(length)));
    const vectors = readers.map((read, i) => {
      context.checkCancelled();
      return naming(file, names[indexes[i]], () => read(rows));
    });
    left -= length;
    size = rowsThatFit(Math.max(leastRowBytes, totalBytes(vectors) / length));
    yield { length, columns: vectors };
  }
}
