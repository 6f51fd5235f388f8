import type { Batch } from "../../columns/batch.ts";
import { repeatValue, vectorOf } from "../../columns/build.ts";
import { concat } from "../../columns/concat.ts";
import { gather, gatherInt32, rowRange, rowsWhere } from "../../columns/gather.ts";
import { scratch } from "../../columns/memory.ts";
import type { DataType } from "../../columns/types.ts";
import {
  type BoolVector,
  type BytesVector,
  boolVector,
  dictionaryVector,
  type Vector,
  withNulls,
} from "../../columns/vector.ts";
import type { Expr } from "../../planner/plan/expression.ts";
import { bucketRows } from "../hashing/buckets.ts";
import { fuseChoice, isCheap } from "./fused.ts";
import { truthOf } from "./logical.ts";
import { asVectors, type Compiler, type Evaluator, type Operand, toVector, type VectorEvaluator } from "./operand.ts";

// CASE and COALESCE. Neither evaluates an argument on a row that does not reach it.

/** Row i of the result is `table[picks[i]]`. Text is not copied: the table becomes its dictionary. */
export function lookUp(table: Vector, picks: Int32Array): Vector {
  if (table.encoding !== "utf8") return gather(table, picks);
  const nulls = table.nulls && (gather(boolVector(table.nulls), picks) as BoolVector).values;
  return dictionaryVector(picks, dictionaryOf(table), nulls);
}

const dictionaries = new WeakMap<Vector, BytesVector>();

/** Always the same object for one table, since readers recognise a dictionary by identity. */
function dictionaryOf(table: BytesVector): BytesVector {
  if (!dictionaries.has(table)) dictionaries.set(table, withNulls(table, null));
  return dictionaries.get(table) ?? table;
}

/** Puts together one vector from the results for disjoint sets of rows. */
class Assembly {
  private readonly type: DataType;
  private readonly picks: Int32Array;
  private readonly parts: Vector[] = [];
  private size = 0;

  constructor(type: DataType, length: number) {
    this.type = type;
    this.picks = scratch(Int32Array, length);
  }

  /** A later call for the same row wins. */
  add(rows: Int32Array, result: Operand): void {
    const { picks, size } = this;
    const step = result.encoding === "constant" ? 0 : 1;
    for (let i = 0; i < rows.length; i++) picks[rows[i]] = size + step * i;
    const part =
      result.encoding === "constant"
        ? repeatValue(this.type, result.value, 1)
        : toVector(result, this.type, rows.length);
    this.parts.push(part);
    this.size += part.length;
  }

  finish(): Vector {
    return gather(concat(this.parts, scratch), this.picks);
  }
}

/** Beyond this many branches, it pays to test each only on the rows that are left. */
const MOST_BRANCHES_ON_ALL_ROWS = 12;

/** For each row, the first condition that is true; or the number of conditions, if none is. */
function compileChooser(conditions: readonly Expr[], compile: Compiler): (batch: Batch) => Int32Array {
  const tests = conditions.map((condition) => asVectors(condition, compile));
  const truth = (test: VectorEvaluator, batch: Batch): Uint8Array => truthOf(test(batch) as BoolVector);
  return (batch) => {
    const choices = scratch(Int32Array, batch.length);
    let left = rowRange(0, batch.length);
    for (let branch = 0; branch < tests.length && left.length > 0; branch++) {
      left = gatherInt32(
        left,
        rowsWhere(truth(tests[branch], left.length < batch.length ? batch.select(left) : batch), 0),
      );
      for (let i = 0; i < left.length; i++) choices[left[i]] = branch + 1;
    }
    return choices;
  };
}

export function compileCase({ args, type }: Expr, compile: Compiler, unfused: Compiler): Evaluator {
  const isCondition = (i: number): boolean => i % 2 === 0 && i < args.length - 1;
  const conditions = args.filter((_, i) => isCondition(i));
  const choose =
    conditions.length <= MOST_BRANCHES_ON_ALL_ROWS && conditions.slice(1).every(isCheap)
      ? fuseChoice(conditions, compile, (skeletons) => compileChooser(skeletons, unfused))
      : compileChooser(conditions, compile);
  const results = args.filter((_, i) => !isCondition(i));
  if (results.every((result) => result.kind === "literal")) {
    const table = vectorOf(
      type,
      results.map((result) => result.value),
    );
    return (batch) => lookUp(table, choose(batch));
  }
  const evaluators = results.map(compile);
  return (batch) => {
    const assembly = new Assembly(type, batch.length);
    const { starts, rows: byBranch } = bucketRows(choose(batch), results.length);
    for (const [branch, evaluate] of evaluators.entries()) {
      const rows = byBranch.subarray(starts[branch], starts[branch + 1]);
      if (rows.length === batch.length) return evaluate(batch);
      if (rows.length > 0) assembly.add(rows, evaluate(batch.select(rows)));
    }
    return assembly.finish();
  };
}

export function compileCoalesce({ args, type }: Expr, compile: Compiler): Evaluator {
  const first = asVectors(args[0], compile);
  const rest = args.slice(1).map(compile);
  return (batch) => {
    let last: Operand = first(batch);
    if (!last.nulls?.includes(1)) return last;
    const assembly = new Assembly(type, batch.length);
    let rows = rowRange(0, batch.length);
    for (const evaluate of rest) {
      const vector = toVector(last, type, rows.length);
      if (!vector.nulls?.includes(1)) break;
      assembly.add(rows, vector);
      rows = gatherInt32(rows, rowsWhere(vector.nulls));
      last = evaluate(batch.select(rows));
    }
    assembly.add(rows, last);
    return assembly.finish();
  };
}
