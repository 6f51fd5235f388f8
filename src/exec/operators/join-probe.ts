import { Batch } from "../../columns/batch.ts";
import { SqlError, SqlState } from "../../columns/errors.ts";
import { gatherInt32, rowRange, rowsWhere } from "../../columns/gather.ts";
import { Interner } from "../../columns/interner.ts";
import { dirtyScratch, scratch, withScratch } from "../../columns/memory.ts";
import type { DataType } from "../../columns/types.ts";
import { boolVector, type Vector } from "../../columns/vector.ts";
import type { JoinSpec } from "../../planner/plan/physical.ts";
import { compileCondition, compileExpression } from "../expressions/compile.ts";
import { type Found, rankDenseKeys } from "../hashing/dense-keys.ts";
import { KeyTable } from "../hashing/key-table.ts";
import { createKeyEncoder, finding } from "../hashing/key-words.ts";
import type { PipelineState, Push } from "../pipeline/stages.ts";
import { isOuter, type JoinTable, type KeyIndex } from "./join-table.ts";

/** Rows of the batch and rows of the table, side by side, in the order of the batch's. */
interface Pairs {
  readonly left: Int32Array;
  readonly right: Int32Array;
}

/** Walks the candidate pairs of one batch, a limited number at a time. */
class PairCursor {
  /** The row that is next, among those that were found, and how many of its pairs have been taken. */
  private at = 0;
  private taken = 0;
  private readonly found: Found;
  private readonly table: JoinTable;

  constructor(found: Found, table: JoinTable) {
    this.found = found;
    this.table = table;
  }

  /** Every row before this one has given all of its pairs. Undefined once all have. */
  get row(): number | undefined {
    return this.at < this.found.rows.length ? this.found.rows[this.at] : undefined;
  }

  next(capacity: number): Pairs {
    const { starts, rows } = this.table;
    const pairs = starts ? this.nextOfBuckets(starts, capacity) : { left: this.found.rows, right: this.found.ids };
    if (!starts) this.at = pairs.left.length;
    return rows ? { left: pairs.left, right: gatherInt32(rows, pairs.right) } : pairs;
  }

  skipRow(): void {
    this.at++;
    this.taken = 0;
  }

  private nextOfBuckets(starts: Int32Array, capacity: number): Pairs {
    const [left, right] = [dirtyScratch(Int32Array, capacity), dirtyScratch(Int32Array, capacity)];
    const count = this.fill(starts, left, right);
    return { left: left.subarray(0, count), right: right.subarray(0, count) };
  }

  private fill(starts: Int32Array, left: Int32Array, right: Int32Array): number {
    const { rows, ids } = this.found;
    let count = 0;
    for (; this.at < rows.length; this.at++, this.taken = 0) {
      const row = rows[this.at];
      const start = starts[ids[this.at]] + this.taken;
      const wanted = starts[ids[this.at] + 1] - start;
      const size = Math.min(wanted, left.length - count);
      for (let k = 0; k < size; k++, count++) {
        left[count] = row;
        right[count] = start + k;
      }
      this.taken += size;
      if (size < wanted) break;
    }
    return count;
  }
}

/** Adds a pair with `padding` for each unmatched row from `start` to `end`, in its place among the others. */
function withUnmatched(
  { left, right }: Pairs,
  matched: Uint8Array,
  start: number,
  end: number,
  padding: number,
): Pairs {
  const [allLeft, allRight] = [
    scratch(Int32Array, left.length + end - start),
    scratch(Int32Array, left.length + end - start),
  ];
  let count = 0;
  for (let row = start, pair = 0; row < end || pair < left.length; row++) {
    for (; pair < left.length && left[pair] === row; pair++, count++) {
      allLeft[count] = row;
      allRight[count] = right[pair];
    }
    if (row < end && matched[row] === 0) {
      allLeft[count] = row;
      allRight[count++] = padding;
    }
  }
  return { left: allLeft.subarray(0, count), right: allRight.subarray(0, count) };
}

function markMatched({ left, right }: Pairs, matched: Uint8Array, spec: JoinSpec, table: JoinTable): void {
  for (let i = 0; i < left.length; i++) {
    if (spec.type === "single" && matched[left[i]] === 1) {
      throw new SqlError(SqlState.cardinalityViolation, "more than one row was found where one value is needed", {
        hint: "A subquery used as a value, or the FROM of an UPDATE, may give only one. Aggregate, or use IN or LIMIT 1.",
      });
    }
    matched[left[i]] = 1;
  }
  if (table.matched) flag(right, table.matched);
}

/** Moves the ids that are not negative to the front, and their places to `rows`. Gives how many there are. */
function compact(ids: Int32Array, rows: Int32Array): number {
  let count = 0;
  for (let i = 0; i < ids.length; i++) {
    const id = ids[i];
    rows[count] = i;
    ids[count] = id;
    count += (id >>> 31) ^ 1;
  }
  return count;
}

const NOTHING: Found = { rows: new Int32Array(0), ids: new Int32Array(0) };

function compileKeyLookup({ keys }: JoinSpec, { index, length }: JoinTable): (batch: Batch) => Found {
  if (length === 0) return () => NOTHING;
  if (!index) return (batch) => ({ rows: rowRange(0, batch.length), ids: scratch(Int32Array, batch.length) });
  const evaluators = keys.map((key) => compileExpression(key.left));
  if (index.kind === "dense") return (batch) => rankDenseKeys(index.keys, index.ranks, evaluators[0](batch));
  const idsOf = compileIds(
    index,
    keys.map((key) => key.left.type),
  );
  return (batch) => {
    const vectors = evaluators.map((evaluate) => evaluate(batch));
    const [ids, rows] = [idsOf(vectors), scratch(Int32Array, batch.length)];
    for (const [k, { nulls }] of vectors.entries()) {
      if (nulls && !keys[k].nullsMatch) for (let i = 0; i < ids.length; i++) ids[i] |= -nulls[i];
    }
    const count = compact(ids, rows);
    return { rows: rows.subarray(0, count), ids: ids.subarray(0, count) };
  };
}

/** A key that the index lacks gets a negative id. */
function compileIds(
  index: KeyIndex & { kind: "text" | "hashed" },
  types: readonly DataType[],
): (keys: Vector[]) => Int32Array {
  if (index.kind === "hashed") {
    const table = new KeyTable(types, index.state);
    return (keys) => table.idsOf(keys);
  }
  const encode = createKeyEncoder(finding(new Interner(index.texts)));
  return ([key]) => encode(key)[0];
}

function compileLookup(spec: JoinSpec, table: JoinTable): (batch: Batch) => Found {
  const lookUp = compileKeyLookup(spec, table);
  const gate = spec.gate && compileCondition(spec.gate);
  return (batch) => {
    const passing = gate ? gate(batch) : null;
    if (!passing) return lookUp(batch);
    const { rows, ids } = passing.length > 0 ? lookUp(batch.select(passing)) : NOTHING;
    return { rows: gatherInt32(passing, rows), ids };
  };
}

function flag(rows: Int32Array, flags: Uint8Array): void {
  for (let i = 0; i < rows.length; i++) flags[rows[i]] = 1;
}

export function openProbe(spec: JoinSpec, table: JoinTable, next: Push, state: PipelineState): Push {
  const lookUp = compileLookup(spec, table);
  const residual = spec.residual && compileCondition(spec.residual);
  const rightRows = Batch.of(table.group.length, table.group.columns);
  const joined = (batch: Batch, { left, right }: Pairs): Batch =>
    (!table.starts && left.length === batch.length ? batch : batch.select(left)).beside(rightRows.select(right));

  const nextMatches = (batch: Batch, cursor: PairCursor): Pairs => {
    state.checkCancelled();
    const pairs = cursor.next(Math.min(state.batchRows, batch.length * table.largestBucket));
    const passing = residual && pairs.left.length > 0 ? residual(joined(batch, pairs)) : null;
    return passing ? { left: gatherInt32(pairs.left, passing), right: gatherInt32(pairs.right, passing) } : pairs;
  };

  const pushPairs: Push = (batch) => {
    const cursor = new PairCursor(lookUp(batch), table);
    const matched = isOuter(spec) ? scratch(Uint8Array, batch.length) : null;
    let start = 0;
    const pushSome = (): boolean => {
      let pairs = nextMatches(batch, cursor);
      const end = cursor.row ?? batch.length;
      if (matched) {
        markMatched(pairs, matched, spec, table);
        pairs = withUnmatched(pairs, matched, start, end, table.length);
      }
      start = end;
      return pairs.left.length === 0 || next(joined(batch, pairs));
    };
    while (start < batch.length) if (!withScratch(pushSome)) return false;
    return true;
  };

  const whetherMatched = (batch: Batch): Uint8Array => {
    const found = lookUp(batch);
    const matched = scratch(Uint8Array, batch.length);
    if (!residual) flag(found.rows, matched);
    for (const cursor = new PairCursor(found, table); residual && cursor.row !== undefined; ) {
      withScratch(() => flag(nextMatches(batch, cursor).left, matched));
      if (cursor.row !== undefined && matched[cursor.row] === 1) cursor.skipRow();
    }
    return matched;
  };

  if (spec.type === "inner" || isOuter(spec)) return pushPairs;
  if (spec.type === "mark") return (batch) => next(batch.append([boolVector(whetherMatched(batch))]));
  return (batch) => {
    const isSemi = spec.type === "semi";
    const rows = isSemi && !residual ? lookUp(batch).rows : rowsWhere(whetherMatched(batch), isSemi ? 1 : 0);
    return rows.length === 0 || next(rows.length === batch.length ? batch : batch.select(rows));
  };
}
