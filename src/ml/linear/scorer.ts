// A term's effect on a score is Σ coefficient × (column − mean), which is also its exact SHAP value.

import { scratch, withScratch } from "../../columns/memory.ts";
import type { DataType } from "../../columns/types.ts";
import type { Vector } from "../../columns/vector.ts";
import type { BatchFunction, Explanation, Fitted } from "../family.ts";
import { dot } from "./objective.ts";
import { type FittedTerm, fittedTerms, type LinearPredictor } from "./predictor.ts";
import { levelReader, numberReader, type SlotRows, slotReader, UNSEEN_LEVEL } from "./readers.ts";

/** Adds a term's effects to scores that lie output by output. */
type Effect = (vector: Vector, scores: Float64Array) => void;

/** `open` gives, for one output's coefficients, the function that adds to its scores. */
function effectOf<Rows>(
  read: (vector: Vector) => Rows,
  { coefficients }: FittedTerm,
  open: (coefficients: Float64Array) => (rows: Rows, scores: Float64Array) => void,
): Effect {
  const adders = coefficients.map(open);
  return (vector, scores) => {
    const rows = read(vector);
    for (const [output, add] of adders.entries())
      add(rows, scores.subarray(output * vector.length, (output + 1) * vector.length));
  };
}

function numberAdder(coefficient: number, mean: number) {
  return (values: Float64Array, scores: Float64Array): void => {
    for (let row = 0; row < scores.length; row++) scores[row] += coefficient * (values[row] - mean);
  };
}

/** An unseen level has the mean effect of the training rows, whichever level was dropped. */
function levelAdder(coefficients: Float64Array, shares: Float64Array) {
  const meanEffect = dot(coefficients, shares);
  return (levels: Int32Array, scores: Float64Array): void => {
    for (let row = 0; row < scores.length; row++) {
      if (levels[row] !== UNSEEN_LEVEL) scores[row] += coefficients[levels[row]] - meanEffect;
    }
  };
}

/**
 * A row has entries for few slots, so the means are taken off as one sum. That would cancel the digits of a slot that
 * is far from 0 for its deviation, so such a slot's mean is its origin, which is taken off entry by entry.
 */
function slotAdder(coefficients: Float64Array, { means, deviations }: FittedTerm) {
  const origins = means.map((mean, column) => (Math.abs(mean) > deviations[column] ? mean : 0));
  const nearEffect = coefficients.reduce((sum, own, column) => sum + own * (means[column] - origins[column]), 0);
  const farEffect = dot(coefficients, origins);
  return ({ offsets, columns, values }: SlotRows, scores: Float64Array): void => {
    for (let row = 0; row < scores.length; row++) {
      let sum = 0;
      let takenOff = 0;
      for (let entry = offsets[row]; entry < offsets[row + 1]; entry++) {
        const column = columns[entry];
        if (column < 0) continue;
        sum += coefficients[column] * (values[entry] - origins[column]);
        takenOff += coefficients[column] * origins[column];
      }
      // The two are the same sum in the same order if the row has all the far slots.
      scores[row] += sum - nearEffect - (farEffect - takenOff);
    }
  };
}

function createEffect(fitted: FittedTerm, name: string, type: DataType): Effect {
  const { term, means } = fitted;
  switch (term.kind) {
    case "number":
      return effectOf(numberReader(term, means[0], type), fitted, ([own]) => numberAdder(own, means[0]));
    case "levels":
      return effectOf(levelReader(term, type), fitted, (own) => levelAdder(own, means));
    case "slots":
      return effectOf(slotReader(term, means, name, type), fitted, (own) => slotAdder(own, fitted));
  }
}

function createEffects({ predictor, features }: Fitted<LinearPredictor>, types: readonly DataType[]) {
  return fittedTerms(predictor).map((fitted) => {
    const { feature } = fitted.term;
    return { feature, add: createEffect(fitted, features[feature].name, types[feature]) };
  });
}

export function createScorer(model: Fitted<LinearPredictor>, types: readonly DataType[]): BatchFunction<Float64Array> {
  const { baseScores } = model.predictor;
  const effects = createEffects(model, types);
  return (features, length) => {
    const scores = scratch(Float64Array, baseScores.length * length);
    for (const [output, base] of baseScores.entries()) scores.fill(base, output * length, (output + 1) * length);
    for (const { feature, add } of effects) withScratch(() => add(features[feature], scores));
    return scores;
  };
}

export function createExplainer(model: Fitted<LinearPredictor>, types: readonly DataType[]) {
  const { baseScores } = model.predictor;
  const effects = createEffects(model, types);
  return (features: readonly Vector[], outputs: Int32Array): Explanation => {
    const { length } = outputs;
    const contributions = scratch(Float64Array, length * features.length);
    const scores = scratch(Float64Array, baseScores.length * length);
    for (const { feature, add } of effects) {
      withScratch(() => add(features[feature], scores.fill(0)));
      for (let row = 0; row < length; row++) {
        contributions[row * features.length + feature] += scores[outputs[row] * length + row];
      }
    }
    return { base: Float64Array.from(outputs, (output) => baseScores[output]), contributions };
  };
}
