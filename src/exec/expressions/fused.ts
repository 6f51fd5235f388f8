import { Batch } from "../../columns/batch.ts";
import type { Allocator } from "../../columns/memory.ts";
import { dirtyScratch, type NumberArray, scratch } from "../../columns/memory.ts";
import { isFloat, isNumeric, layoutOf } from "../../columns/types.ts";
import { isNumberVector, type NumberVector, numberVector } from "../../columns/vector.ts";
import { columnRef, type Expr, isLargerThan, mapArgs } from "../../planner/plan/expression.ts";
import { compileLoop, forEachRow } from "../codegen.ts";
import { isFusable, isPlainNumber, isTrue, LoopBody, type Term } from "./fused-source.ts";
import { asVectors, type Compiler, type Evaluator, type VectorEvaluator } from "./operand.ts";

/** Below this many rows, generating a loop costs more than it saves. */
export const FEWEST_ROWS_FOR_A_LOOP = 32;
/** V8 does not optimise very large functions. */
const MOST_FUSED_NODES = 120;

const HARMLESS_CALLS = new Set(["=", "<>", "<", "<=", ">", ">=", "not", "isnull", "isnotnull"]);

/** A column of text against constants, which is a look-up by code, or else mostly a comparison of lengths. */
function isTextMatch(expr: Expr): boolean {
  const [subject, ...others] = expr.args;
  const isMatch =
    expr.kind === "in" || (expr.kind === "call" && ["=", "<>", "isnull", "isnotnull"].includes(expr.name));
  return (
    isMatch &&
    subject.kind === "column" &&
    subject.type.kind === "string" &&
    others.every((other) => other.kind === "literal")
  );
}

/** Whether the expression cannot fail, and costs less to evaluate on all rows than it would to pick some out first. */
export function isCheap(expr: Expr): boolean {
  if (expr.kind === "column") return isPlainNumber(expr);
  if (isTextMatch(expr)) return true;
  if (!isFusable(expr) || !expr.args.every(isCheap)) return false;
  if (expr.kind !== "call" || HARMLESS_CALLS.has(expr.name)) return true;
  const from = expr.args[0]?.type;
  return (
    expr.name === "cast" &&
    isNumeric(from) &&
    (isFloat(expr.type) || (expr.type.kind === "bigint" && from.kind === "int"))
  );
}

/** A loop evaluates all of its tree on every row, which later arguments of AND and OR allow only if they are cheap. */
export function startsLoop(expr: Expr): boolean {
  if (expr.args.length === 0 || !isFusable(expr) || isLargerThan(expr, MOST_FUSED_NODES)) return false;
  return (expr.kind !== "and" && expr.kind !== "or") || expr.args.slice(1).every(isCheap);
}

/** Gives the number of results, or -1 if a guard failed. */
type Loop = (
  length: number,
  vectors: readonly NumberVector[],
  constants: readonly number[],
  out: NumberArray,
  nulls: Uint8Array | null,
) => number;

/** What a loop does with the values of its trees for row `i`. */
interface Ending {
  readonly name: string;
  source(terms: readonly Term[]): string;
  allocate(length: number): NumberArray;
  readonly keepsNulls: boolean;
}

/** Trees that share one loop. Each part that cannot be fused is evaluated first, and enters the loop as a column. */
class Fusion {
  /** The trees over those columns. */
  readonly skeletons: readonly Expr[];
  private readonly leaves: VectorEvaluator[] = [];
  private readonly ending: Ending;
  private readonly loops = new Map<string, { loop: Loop; constants: number[]; hasNulls: boolean }>();

  constructor(exprs: readonly Expr[], ending: Ending, compile: Compiler) {
    const columns = new Map<number, Expr>();
    const leaf = (expr: Expr): Expr =>
      columnRef({ id: this.leaves.push(asVectors(expr, compile)) - 1, name: "", type: expr.type });
    const skeletonOf = (expr: Expr): Expr => {
      if (expr.kind !== "column")
        return startsLoop(expr) || (expr.kind === "literal" && isFusable(expr))
          ? mapArgs(expr, skeletonOf)
          : leaf(expr);
      if (!columns.has(expr.id)) columns.set(expr.id, leaf(expr));
      return columns.get(expr.id) as Expr;
    };
    this.skeletons = exprs.map(skeletonOf);
    this.ending = ending;
  }

  leavesOf(batch: Batch): Batch {
    return Batch.of(
      batch.length,
      this.leaves.map((evaluate) => evaluate(batch)),
    );
  }

  /** Null if the batch is too small to be worth a loop, or some value is more than a plain number. */
  run(leaves: Batch): NumberVector | null {
    const { length } = leaves;
    const vectors = leaves.vectors();
    if (length < FEWEST_ROWS_FOR_A_LOOP || !vectors.every(isNumberVector)) return null;
    const { loop, constants, hasNulls } = this.loopFor(vectors);
    const out = this.ending.allocate(length);
    const nulls = hasNulls ? scratch(Uint8Array, length) : null;
    const count = loop(length, vectors, constants, out, nulls);
    return count < 0 ? null : numberVector(count < length ? out.subarray(0, count) : out, nulls);
  }

  private loopFor(vectors: readonly NumberVector[]): { loop: Loop; constants: number[]; hasNulls: boolean } {
    const shape = vectors.map(({ encoding, nulls }) => (nulls ? `${encoding}?` : encoding)).join(" ");
    let found = this.loops.get(shape);
    if (!found) {
      const body = new LoopBody(vectors.map(({ nulls }) => nulls !== null));
      const terms = this.skeletons.map((skeleton) => body.add(skeleton));
      const loop = compileLoop<Loop>(`function (length, vectors, constants, out, nulls) {
        // ${shape} to ${this.ending.name}
        ${body.before.join("\n")}
        let count = 0;
        ${forEachRow([...body.within, this.ending.source(terms)].join("\n"))}
        return count;
      }`);
      found = { loop, constants: body.constants, hasNulls: this.ending.keepsNulls && terms[0].isNull !== undefined };
      this.loops.set(shape, found);
    }
    return found;
  }
}

/** Runs the loop, or else what `exactly` makes of its trees, which is built only if it is ever needed. */
function fuse<Result>(
  fusion: Fusion,
  fromLoop: (vector: NumberVector) => Result,
  exactly: (skeletons: readonly Expr[]) => (leaves: Batch) => Result,
): (batch: Batch) => Result {
  let fallback: ((leaves: Batch) => Result) | undefined;
  return (batch) => {
    const leaves = fusion.leavesOf(batch);
    const vector = fusion.run(leaves);
    if (vector) return fromLoop(vector);
    fallback ??= exactly(fusion.skeletons);
    return fallback(leaves);
  };
}

export function allocateNumbers(expr: Pick<Expr, "type">, length: number, allocator: Allocator = scratch): NumberArray {
  const layout = layoutOf(expr.type);
  if (layout === "bool") return allocator(Uint8Array, length);
  return layout === "int32" ? allocator(Int32Array, length) : allocator(Float64Array, length);
}

/** The expression's values. `unfused` compiles node by node, for the batches that the loop cannot take. */
export function fuseValues(expr: Expr, compile: Compiler, unfused: Compiler): Evaluator {
  const ending: Ending = {
    name: layoutOf(expr.type),
    source: ([{ value, isNull }]) => `out[count++] = ${value}; ${isNull ? `nulls[i] = ${isNull};` : ""}`,
    allocate: (length) => allocateNumbers(expr, length, dirtyScratch),
    keepsNulls: true,
  };
  return fuse<ReturnType<Evaluator>>(
    new Fusion([expr], ending, compile),
    (vector) => vector,
    ([skeleton]) => unfused(skeleton),
  );
}

type RowsEvaluator = (batch: Batch) => Int32Array;

function fuseRows(
  conditions: readonly Expr[],
  source: Ending["source"],
  compile: Compiler,
  exactly: (skeletons: readonly Expr[]) => RowsEvaluator,
): RowsEvaluator {
  const ending: Ending = {
    name: "rows",
    source,
    allocate: (length) => dirtyScratch(Int32Array, length),
    keepsNulls: false,
  };
  return fuse(new Fusion(conditions, ending, compile), (vector) => vector.values as Int32Array, exactly);
}

/** The rows for which the condition is true, found with no branch for the processor to guess. */
export function fuseSelection(
  condition: Expr,
  compile: Compiler,
  exactly: (skeletons: readonly Expr[]) => RowsEvaluator,
): RowsEvaluator {
  return fuseRows([condition], ([term]) => `out[count] = i; count += ${isTrue(term)};`, compile, exactly);
}

/** For each row, how many of the conditions come before the first that is true. All but the first must be cheap. */
export function fuseChoice(
  conditions: readonly Expr[],
  compile: Compiler,
  exactly: (skeletons: readonly Expr[]) => RowsEvaluator,
): RowsEvaluator {
  const source = (terms: readonly Term[]): string =>
    `out[count++] = ${terms.reduceRight((rest, term) => `((${isTrue(term)} - 1) & (1 + ${rest}))`, "0")};`;
  return fuseRows(conditions, source, compile, exactly);
}
