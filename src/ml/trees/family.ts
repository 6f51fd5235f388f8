import type { Family, Predictor } from "../family.ts";
import { createEncoder } from "../features/encode.ts";
import type { Input } from "../features/inputs.ts";
import { counted } from "../wording.ts";
import type { Forest } from "./forest.ts";
import { createForestScorer } from "./scorer.ts";

export interface TreePredictor extends Predictor {
  readonly family: "trees";
  readonly inputs: readonly Input[];
  readonly forest: Forest;
}

function treatmentOf(inputs: readonly Input[]): string {
  const [first] = inputs;
  if (first.kind === "category") return counted(first.categories.size, "category", "categories");
  const parts = inputs.flatMap((input) => (input.kind === "datetime" ? [input.part] : []));
  return parts.length > 0 ? `parts: ${parts.join(", ")}` : "number";
}

export const treeFamily: Family<TreePredictor> = {
  createScorer({ predictor: { inputs, forest } }, types) {
    const encoders = inputs.map((input) => createEncoder(input, types[input.feature]));
    const score = createForestScorer(forest);
    return (features, length) => score((input, out) => encoders[input](features[inputs[input].feature], out), length);
  },
  describe({ features, predictor: { inputs, forest } }) {
    const inputsByFeature = features.map((): Input[] => []);
    for (const input of inputs) inputsByFeature[input.feature].push(input);
    return { properties: [["trees", forest.roots.length - 1]], treatments: inputsByFeature.map(treatmentOf) };
  },
};
