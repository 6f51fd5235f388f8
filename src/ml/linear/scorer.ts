// A term's effect on a score is Σ coefficient × (column − mean), which is also its exact SHAP value.

import { scratch, withScratch } from "../../columns/memory.ts";
import type { DataType } from "../../columns/types.ts";
import type { Vector } from "../../columns/vector.ts";
import type { BatchFunction, Explanation, Fitted } from "../family.ts";
import { dot } from "./objective.ts";
import { type FittedTerm, fittedTerms, type LinearPredictor } from "./predictor.ts";
import { levelReader, numberReader, slotReader, UNSEEN_LEVEL } from "./readers.ts";

/** Adds a term's effects to scores that lie output by output. */
type Effect = (vector: Vector, scores: Float64Array) => void;

/** `addTo` does one output. */
function effectOf<Read>(
  read: (vector: Vector) => Read,
  { coefficients, means }: FittedTerm,
  addTo: (scores: Float64Array, rows: Read, coefficients: Float64Array, meanEffect: number) => void,
): Effect {
  const meanEffects = coefficients.map((own) => dot(own, means));
  return (vector, scores) => {
    const rows = read(vector);
    coefficients.forEach((own, output) => {
      addTo(scores.subarray(output * vector.length, (output + 1) * vector.length), rows, own, meanEffects[output]);
    });
  };
}

function createEffect(fitted: FittedTerm, name: string, type: DataType): Effect {
  const { term, means } = fitted;
  switch (term.kind) {
    case "number":
      return effectOf(numberReader(term, means[0], type), fitted, (scores, values, [coefficient]) => {
        const [mean] = means;
        for (let row = 0; row < scores.length; row++) scores[row] += coefficient * (values[row] - mean);
      });
    case "levels":
      // An unseen level has the mean effect of the training rows, whichever level was dropped.
      return effectOf(levelReader(term, type), fitted, (scores, levels, coefficients, meanEffect) => {
        for (let row = 0; row < scores.length; row++) {
          if (levels[row] !== UNSEEN_LEVEL) scores[row] += coefficients[levels[row]] - meanEffect;
        }
      });
    case "slots":
      return effectOf(slotReader(term, means, name, type), fitted, (scores, rows, coefficients, meanEffect) => {
        const { offsets, columns, values } = rows;
        for (let row = 0; row < scores.length; row++) {
          let sum = 0;
          for (let entry = offsets[row]; entry < offsets[row + 1]; entry++) {
            if (columns[entry] >= 0) sum += coefficients[columns[entry]] * values[entry];
          }
          scores[row] += sum - meanEffect;
        }
      });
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
