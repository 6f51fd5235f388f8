import type { Batch } from "../../columns/batch.ts";
import { gatherInt32, rowsWhere } from "../../columns/gather.ts";
import { scratch } from "../../columns/memory.ts";
import { isFloat, isNumeric, layoutOf } from "../../columns/types.ts";
import { type BoolVector, boolVector } from "../../columns/vector.ts";
import type { Expr } from "../../planner/plan/expression.ts";
import { asVectors, type Compiler, type Evaluator } from "./operand.ts";

const HARMLESS_CALLS = new Set(["=", "<>", "<", "<=", ">", ">=", "not", "isnull", "isnotnull"]);

/** Whether the expression cannot fail, and costs less to evaluate on all rows than it would to pick some out first. */
export function isCheap(expr: Expr): boolean {
  if (!["bool", "int32", "float64", "exact"].includes(layoutOf(expr.type))) return false;
  if (expr.kind === "call") {
    const widens =
      expr.name === "cast" &&
      isNumeric(expr.args[0].type) &&
      (isFloat(expr.type) || (expr.type.kind === "bigint" && expr.args[0].type.kind === "int"));
    if (!widens && !HARMLESS_CALLS.has(expr.name)) return false;
  } else if (!["column", "literal", "and", "or", "in"].includes(expr.kind)) return false;
  return expr.args.every(isCheap);
}

/** A byte per row: 1 where the condition is true, and 0 where it is false or NULL. */
export function truthOf({ values, nulls }: BoolVector): Uint8Array {
  if (!nulls) return values;
  const flags = scratch(Uint8Array, values.length);
  for (let i = 0; i < flags.length; i++) flags[i] = values[i] & (nulls[i] ^ 1);
  return flags;
}

/** What is known of each row's AND or OR so far. `flip` makes the value that decides it 1: false for AND, true for OR. */
class Verdicts {
  readonly decided: Uint8Array;
  private unknown: Uint8Array | null = null;
  private readonly flip: number;

  constructor(length: number, flip: number) {
    this.decided = scratch(Uint8Array, length);
    this.flip = flip;
  }

  addForAll(vector: BoolVector): void {
    const { decided, flip } = this;
    const { values, nulls } = vector;
    if (nulls) {
      this.unknown ??= scratch(Uint8Array, decided.length);
      const { unknown } = this;
      for (let i = 0; i < decided.length; i++) {
        decided[i] |= (values[i] ^ flip) & (nulls[i] ^ 1);
        unknown[i] |= nulls[i];
      }
    } else for (let i = 0; i < decided.length; i++) decided[i] |= values[i] ^ flip;
  }

  addFor(rows: Int32Array, { values, nulls }: BoolVector): void {
    const { decided, flip } = this;
    for (let i = 0; i < rows.length; i++) decided[rows[i]] = values[i] ^ flip;
    if (!nulls) return;
    this.unknown ??= scratch(Uint8Array, decided.length);
    const { unknown } = this;
    for (let i = 0; i < rows.length; i++) {
      decided[rows[i]] &= nulls[i] ^ 1;
      unknown[rows[i]] |= nulls[i];
    }
  }

  finish(): BoolVector {
    const { decided, unknown, flip } = this;
    if (unknown) for (let i = 0; i < decided.length; i++) unknown[i] &= decided[i] ^ 1;
    if (flip) for (let i = 0; i < decided.length; i++) decided[i] ^= 1;
    return boolVector(decided, unknown);
  }
}

/** An argument that could fail or is costly sees only the rows that those before it have left undecided. */
export function compileLogical(expr: Expr, compile: Compiler): Evaluator {
  const args = expr.args.map((arg, i) => ({ evaluate: asVectors(arg, compile), seesAll: i === 0 || isCheap(arg) }));
  return (batch) => {
    const verdicts = new Verdicts(batch.length, expr.kind === "and" ? 1 : 0);
    for (const { evaluate, seesAll } of args) {
      const rows = seesAll ? null : rowsWhere(verdicts.decided, 0);
      if (rows?.length === 0) break;
      if (rows && rows.length < batch.length) verdicts.addFor(rows, evaluate(batch.select(rows)) as BoolVector);
      else verdicts.addForAll(evaluate(batch) as BoolVector);
    }
    return verdicts.finish();
  };
}

/** Gives the rows of a batch for which a condition is true, or null for all of them. */
export type Selector = (batch: Batch) => Int32Array | null;

export function compileSelector(condition: Expr, compile: Compiler): Selector {
  const runs: Expr[][] = [];
  for (const conjunct of condition.kind === "and" ? condition.args : [condition]) {
    if (runs.length > 0 && isCheap(conjunct)) runs[runs.length - 1].push(conjunct);
    else runs.push([conjunct]);
  }
  const stages = runs.map((args) =>
    asVectors(args.length === 1 ? args[0] : { kind: "and", type: condition.type, args }, compile),
  );
  return (batch) => {
    let selected: Int32Array | null = null;
    for (const evaluate of stages) {
      const input: Batch = selected ? batch.select(selected) : batch;
      const rows = rowsWhere(truthOf(evaluate(input) as BoolVector));
      if (rows.length === 0) return rows;
      if (rows.length < input.length) selected = selected ? gatherInt32(selected, rows) : rows;
    }
    return selected;
  };
}
