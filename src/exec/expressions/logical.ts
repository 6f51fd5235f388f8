import type { Batch } from "../../columns/batch.ts";
import { gatherInt32, rowsWhere } from "../../columns/gather.ts";
import { scratch } from "../../columns/memory.ts";
import { type BoolVector, boolVector } from "../../columns/vector.ts";
import type { Expr } from "../../planner/plan/expression.ts";
import { fuseSelection, isCheap } from "./fused.ts";
import { asVectors, type Compiler, type Evaluator } from "./operand.ts";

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

  add(rows: Int32Array, { values, nulls }: BoolVector): void {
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

/** Each argument sees only the rows that those before it have left undecided. */
export function compileLogical(expr: Expr, compile: Compiler): Evaluator {
  const args = expr.args.map((arg) => asVectors(arg, compile));
  return (batch) => {
    const verdicts = new Verdicts(batch.length, expr.kind === "and" ? 1 : 0);
    for (const evaluate of args) {
      const rows = rowsWhere(verdicts.decided, 0);
      if (rows.length === 0) break;
      verdicts.add(rows, evaluate(rows.length < batch.length ? batch.select(rows) : batch) as BoolVector);
    }
    return verdicts.finish();
  };
}

/** Gives the rows of a batch for which a condition is true, or null for all of them. */
export type Selector = (batch: Batch) => Int32Array | null;

/** A conjunct that could fail or is costly sees only the rows that those before it have let through. */
export function compileSelector(condition: Expr, compile: Compiler, unfused: Compiler): Selector {
  const runs: Expr[][] = [];
  for (const conjunct of condition.kind === "and" ? condition.args : [condition]) {
    if (runs.length > 0 && isCheap(conjunct)) runs[runs.length - 1].push(conjunct);
    else runs.push([conjunct]);
  }
  const exactly = ([skeleton]: readonly Expr[]): ((batch: Batch) => Int32Array) => {
    const evaluate = asVectors(skeleton, unfused);
    return (batch) => rowsWhere(truthOf(evaluate(batch) as BoolVector));
  };
  const stages = runs.map((args) =>
    fuseSelection(args.length === 1 ? args[0] : { kind: "and", type: condition.type, args }, compile, exactly),
  );
  return (batch) => {
    let selected: Int32Array | null = null;
    for (const select of stages) {
      const input: Batch = selected ? batch.select(selected) : batch;
      const rows = select(input);
      if (rows.length === 0) return rows;
      if (rows.length < input.length) selected = selected ? gatherInt32(selected, rows) : rows;
    }
    return selected;
  };
}
