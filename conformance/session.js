// What the conformance runs share: running SQL on the built engine, and reading results as psql would show them.
import { rowsOf } from "../dist/src/columns/table.js";
import { textFormatter } from "../dist/src/columns/text.js";
import { Engine } from "../dist/src/engine/engine.js";

/** Sizes so small that tables of a few rows go through workers, many morsels, partitions and merges. */
const TINY = { batchRows: 3, smallestMorsel: 4, inlineRows: 0, unpartitionedRows: 4 };

/** Every sort, aggregate, window and join of a few rows goes to disk, and buckets are split again. */
const SPILLING = { mostHeldBytes: 0, spillBits: 1, largestBucketBytes: 2000 };

/** Ways to run the same SQL, which must all give the same answers. */
export const ROUTES = {
  default: { threads: 2 },
  "rules off": { threads: 2, internals: { useRules: false } },
  "tiny batches": { threads: 2, internals: { tuning: TINY } },
  spilling: { threads: 2, internals: { tuning: { ...TINY, batchRows: 64, smallestMorsel: 64, ...SPILLING } } },
  "joins reordered": { threads: 2, internals: { smallTableRows: 0 } },
  "tiny batches on one thread": { threads: 1, internals: { tuning: TINY } },
};

export function openEngine(route = "default", options = {}) {
  const { internals, ...rest } = ROUTES[route];
  return new Engine({ ...rest, ...options, internals: { ...internals, verifyPlans: true } });
}

/** Runs one or more statements, and gives the last one's fields, values and text, with all notices. */
export async function run(session, sql, options = {}) {
  const notices = [];
  let last = { fields: [], values: [], rows: [], rowCount: null };
  for await (const result of session.execute(sql, { ...options, onNotice: (notice) => notices.push(notice) })) {
    const groups = [];
    for await (const group of result.groups) groups.push(group);
    const fields = result.fields ?? [];
    const formatters = fields.map(({ type }) => textFormatter(type, session.timeZone));
    const values = rowsOf(groups);
    const rows = values.map((row) => row.map((value, i) => (value === null ? "NULL" : formatters[i](value))).join("|"));
    last = { fields, values, rows, rowCount: result.rowCount };
  }
  return { ...last, notices };
}
