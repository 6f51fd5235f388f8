import type { Predictor } from "../family.ts";
import type { Input } from "../features/inputs.ts";

/** One column: a number, or a date's point in time. */
export interface NumberTerm {
  readonly kind: "number";
  readonly feature: number;
  readonly input: Input;
}

/** A 0/1 column for each level of a category or of a calendar cycle. The last one's coefficient is always 0. */
export interface LevelsTerm {
  readonly kind: "levels";
  readonly feature: number;
  readonly input: Input;
  /** The input's value for each level, most frequent first. */
  readonly codes: Int32Array;
}

/** A column for each slot of a vector that was not always 0 in training. */
export interface SlotsTerm {
  readonly kind: "slots";
  readonly feature: number;
  /** -1 if training saw only NULLs. */
  readonly size: number;
  /** Ascending. */
  readonly slots: Int32Array;
}

/** How a feature, or a part of a date, becomes columns. */
export type Term = NumberTerm | LevelsTerm | SlotsTerm;

/** The code of the level that stands for NULL. */
export const NULL_CODE = -1;

/** A score is `baseScores[output]`, plus each column's coefficient times its distance from its mean. */
export interface LinearPredictor extends Predictor {
  readonly family: "linear";
  /** In the order of their features. Their columns follow each other. */
  readonly terms: readonly Term[];
  /** Per column, over the training rows. */
  readonly means: Float64Array;
  readonly deviations: Float64Array;
  /** Output by output, one for each column, in the input's units. */
  readonly coefficients: Float64Array;
  /** Per output, the score where every column is at its mean, and where every column is 0. */
  readonly baseScores: Float64Array;
  readonly intercepts: Float64Array;
  readonly solver: string;
}

export function widthOf(term: Term): number {
  if (term.kind === "number") return 1;
  return term.kind === "levels" ? term.codes.length : term.slots.length;
}

/** A term with views of its own part of the predictor's arrays. */
export interface FittedTerm {
  readonly term: Term;
  readonly means: Float64Array;
  readonly deviations: Float64Array;
  /** For each output. */
  readonly coefficients: readonly Float64Array[];
}

export function fittedTerms({ terms, means, deviations, coefficients, baseScores }: LinearPredictor): FittedTerm[] {
  let next = 0;
  return terms.map((term) => {
    const first = next;
    next += widthOf(term);
    const part = (array: Float64Array, offset = 0): Float64Array => array.subarray(offset + first, offset + next);
    return {
      term,
      means: part(means),
      deviations: part(deviations),
      coefficients: Array.from(baseScores, (_, output) => part(coefficients, output * means.length)),
    };
  });
}

/** Inverts a list of distinct numbers from `lowest` on: `positions[value - lowest]` is the index plus 1, or 0. */
export function positionsOf(values: Int32Array, lowest = 0): Int32Array {
  const positions = new Int32Array(values.reduce((most, value) => Math.max(most, value - lowest + 1), 0));
  for (let index = 0; index < values.length; index++) positions[values[index] - lowest] = index + 1;
  return positions;
}
