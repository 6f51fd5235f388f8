import { Batch } from "../../columns/batch.ts";
import { utf8VectorOf } from "../../columns/build.ts";
import { concat } from "../../columns/concat.ts";
import { SqlError } from "../../columns/errors.ts";
import { scratch, withoutScratch } from "../../columns/memory.ts";
import { type BytesVector, type DictionaryVector, type Vector, withNulls } from "../../columns/vector.ts";
import { type Expr, someExpr } from "../../planner/plan/expression.ts";
import { lookUp } from "./case.ts";
import { type Evaluator, toVector } from "./operand.ts";

/** The text column that alone decides the expression's value, if there is one. */
export function soleTextInput(expr: Expr): number | undefined {
  let sole: number | undefined;
  const isExcluded = someExpr(expr, (part) => {
    if (part.kind !== "column")
      return part.kind === "lambda" || part.kind === "let" || (part.kind === "call" && part.volatileId !== undefined);
    sole ??= part.id;
    return part.id !== sole || part.type.kind !== "string";
  });
  return isExcluded ? undefined : sole;
}

interface Progress {
  rowsSeen: number;
  /** The result for each entry, and last for NULL. Null if some entry fails, maybe one that no row has. */
  results?: Vector | null;
  /** The same for rows with no NULL, which then need no flags if only NULL gives NULL. */
  presentResults?: Vector;
}

function codesWithNulls({ codes, dictionary }: DictionaryVector, nulls: Uint8Array): Int32Array {
  const picks = scratch(Int32Array, codes.length);
  for (let i = 0; i < picks.length; i++) picks[i] = nulls[i] ? dictionary.length : codes[i];
  return picks;
}

/** Evaluates an expression of one text column once per dictionary entry, as soon as enough rows have made that pay. */
export function overDictionary(expr: Expr, column: number, evaluate: Evaluator): Evaluator {
  const progressOf = new WeakMap<BytesVector, Progress>();
  const evaluateEntries = (dictionary: BytesVector): Vector | null => {
    const entries = concat([dictionary, utf8VectorOf([null])], scratch);
    try {
      return toVector(
        evaluate(Batch.of(entries.length, new Array<Vector>(column + 1).fill(entries))),
        expr.type,
        entries.length,
      );
    } catch (error) {
      if (error instanceof SqlError) return null;
      throw error;
    }
  };
  return (batch) => {
    const vector = batch.column(column);
    if (vector.encoding !== "dictionary") return evaluate(batch);
    const { dictionary } = vector;
    const progress = progressOf.get(dictionary) ?? { rowsSeen: 0 };
    progressOf.set(dictionary, progress);
    progress.rowsSeen += batch.length;
    if (progress.results === undefined && progress.rowsSeen >= dictionary.length)
      progress.results = withoutScratch(() => evaluateEntries(dictionary));
    const { results } = progress;
    if (!results) return evaluate(batch);
    if (vector.nulls) return lookUp(results, codesWithNulls(vector, vector.nulls));
    progress.presentResults ??= results.nulls?.indexOf(1) === dictionary.length ? withNulls(results, null) : results;
    return lookUp(progress.presentResults, vector.codes);
  };
}
