import { Batch } from "../../columns/batch.ts";
import { SqlError, SqlState } from "../../columns/errors.ts";
import { gatherInt32, rowsWhere } from "../../columns/gather.ts";
import { scratch, withScratch } from "../../columns/memory.ts";
import { boolVector } from "../../columns/vector.ts";
import type { JoinSpec } from "../../planner/plan/physical.ts";
import { compileCondition, compileExpression } from "../expressions/compile.ts";
import { KeyTable } from "../hashing/key-table.ts";
import type { PipelineState, Push } from "../pipeline/stages.ts";
import { isOuter, type JoinTable } from "./join-table.ts";

/** Rows of the batch and rows of the table, side by side, in the order of the batch's. */
interface Pairs {
  readonly left: Int32Array;
  readonly right: Int32Array;
}

/** Walks the candidate pairs of one batch, a limited number at a time. */
class PairCursor {
  /** Every row before this one has given all of its pairs. */
  row = 0;
  private taken = 0;
  private readonly ids: Int32Array;
  private readonly table: JoinTable;

  constructor(ids: Int32Array, table: JoinTable) {
    this.ids = ids;
    this.table = table;
  }

  next(capacity: number): Pairs {
    const { ids } = this;
    const { starts, rows } = this.table.buckets;
    const [left, right] = [scratch(Int32Array, capacity), scratch(Int32Array, capacity)];
    let { row, taken } = this;
    let count = 0;
    for (; row < ids.length; row++, taken = 0) {
      const id = ids[row];
      if (id < 0) continue;
      const start = starts[id];
      const size = starts[id + 1] - start;
      for (; taken < size && count < capacity; taken++, count++) {
        left[count] = row;
        right[count] = rows[start + taken];
      }
      if (taken < size) break;
    }
    [this.row, this.taken] = [row, taken];
    return { left: left.subarray(0, count), right: right.subarray(0, count) };
  }

  skipRow(): void {
    this.row++;
    this.taken = 0;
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
  if (table.matched) for (let i = 0; i < right.length; i++) table.matched[right[i]] = 1;
}

/** Gives the bucket of each row of a batch, or -1 if it has none. */
function compileKeyLookup({ keys }: JoinSpec, table: JoinTable): (batch: Batch) => Int32Array {
  if (!table.keys || table.length === 0)
    return (batch) => scratch(Int32Array, batch.length).fill(table.length > 0 ? 0 : -1);
  const keyTable = new KeyTable(
    keys.map((key) => key.left.type),
    table.keys,
  );
  const evaluators = keys.map((key) => compileExpression(key.left));
  return (batch) => {
    const vectors = evaluators.map((evaluate) => evaluate(batch));
    const ids = keyTable.idsOf(vectors);
    for (const [k, { nulls }] of vectors.entries()) {
      if (nulls && !keys[k].nullsMatch) for (let i = 0; i < ids.length; i++) ids[i] |= -nulls[i];
    }
    return ids;
  };
}

function compileLookup(spec: JoinSpec, table: JoinTable): (batch: Batch) => Int32Array {
  const lookUp = compileKeyLookup(spec, table);
  const gate = spec.gate && compileCondition(spec.gate);
  return (batch) => {
    const passing = gate ? gate(batch) : null;
    if (!passing) return lookUp(batch);
    const ids = scratch(Int32Array, batch.length).fill(-1);
    const found = passing.length > 0 ? lookUp(batch.select(passing)) : passing;
    for (let i = 0; i < passing.length; i++) ids[passing[i]] = found[i];
    return ids;
  };
}

export function openProbe(spec: JoinSpec, table: JoinTable, next: Push, state: PipelineState): Push {
  const lookUp = compileLookup(spec, table);
  const residual = spec.residual && compileCondition(spec.residual);
  const rightRows = Batch.of(table.group.length, table.group.columns);
  const joined = (batch: Batch, { left, right }: Pairs): Batch => batch.select(left).beside(rightRows.select(right));

  const nextMatches = (batch: Batch, cursor: PairCursor): Pairs => {
    state.checkCancelled();
    const pairs = cursor.next(Math.min(state.batchRows, batch.length * table.largestBucket));
    const passing = residual && pairs.left.length > 0 ? residual(joined(batch, pairs)) : null;
    return passing ? { left: gatherInt32(pairs.left, passing), right: gatherInt32(pairs.right, passing) } : pairs;
  };

  const pushPairs: Push = (batch) => {
    const cursor = new PairCursor(lookUp(batch), table);
    const matched = isOuter(spec) ? scratch(Uint8Array, batch.length) : null;
    const pushSome = (): boolean => {
      const start = cursor.row;
      let pairs = nextMatches(batch, cursor);
      if (matched) {
        markMatched(pairs, matched, spec, table);
        pairs = withUnmatched(pairs, matched, start, cursor.row, table.length);
      }
      return pairs.left.length === 0 || next(joined(batch, pairs));
    };
    while (cursor.row < batch.length) if (!withScratch(pushSome)) return false;
    return true;
  };

  const whetherMatched = (batch: Batch): Uint8Array => {
    const ids = lookUp(batch);
    const matched = scratch(Uint8Array, batch.length);
    if (!residual) {
      for (let i = 0; i < ids.length; i++) matched[i] = (ids[i] >>> 31) ^ 1;
      return matched;
    }
    for (const cursor = new PairCursor(ids, table); cursor.row < batch.length; ) {
      withScratch(() => markMatched(nextMatches(batch, cursor), matched, spec, table));
      if (matched[cursor.row] === 1) cursor.skipRow();
    }
    return matched;
  };

  if (spec.type === "inner" || isOuter(spec)) return pushPairs;
  if (spec.type === "mark") return (batch) => next(batch.append([boolVector(whetherMatched(batch))]));
  return (batch) => {
    const rows = rowsWhere(whetherMatched(batch), spec.type === "semi" ? 1 : 0);
    return rows.length === 0 || next(rows.length === batch.length ? batch : batch.select(rows));
  };
}
