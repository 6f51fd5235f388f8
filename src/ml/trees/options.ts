import { choiceOption, type GivenOption, numberOption, type OptionDeclaration } from "../../columns/options.ts";
import { randomBits } from "../random.ts";

/** 32 bits that depend on all of the option `seed`. */
export const seedOf = (seed: number): number => randomBits(seed, Math.floor(seed / 2 ** 32));

const NAMED_SUBSETS = new Map<string, (inputs: number) => number>([
  ["all", (inputs) => inputs],
  ["sqrt", Math.sqrt],
  ["log2", Math.log2],
  ["onethird", (inputs) => inputs / 3],
]);

/** A name, a share up to 1, or a larger count. */
export type FeatureSubset = string | number;

function parseSubset(value: GivenOption["value"]): FeatureSubset | undefined {
  const name = String(value).toLowerCase();
  if (name === "auto" || NAMED_SUBSETS.has(name)) return name;
  const number = Number(name);
  return number > 0 && (number <= 1 || Number.isInteger(number)) ? number : undefined;
}

/** How many of the inputs a subset has. The learner has replaced `auto` by then. */
export function subsetSize(subset: FeatureSubset, inputs: number): number {
  const named = NAMED_SUBSETS.get(String(subset));
  const size = named ? named(inputs) : Number(subset) * (Number(subset) <= 1 ? inputs : 1);
  return Math.max(1, Math.min(inputs, Math.ceil(size)));
}

const featureSubsetOption: OptionDeclaration<FeatureSubset> = {
  description: "The features, drawn at random, that each split may choose from. 'auto' goes by the number of rows.",
  accepts: "'auto', 'all', 'sqrt', 'log2', 'onethird', a share above 0 and up to 1, or a larger whole number",
  default: "auto",
  parse: parseSubset,
};

/** The options of trees, as boosting has them. The other tree learners restate what differs. */
export const treeOptions = {
  max_depth: numberOption({
    description: "The most splits between a tree's root and a leaf. By default 6, and 4 for a tiny table.",
    default: null,
    integer: true,
    min: 1,
    max: 30,
  }),
  max_bins: numberOption({
    description: "The most ranges that a numeric feature is cut into. Categories are not limited by it.",
    default: 255,
    integer: true,
    min: 2,
    max: 16_000,
  }),
  min_instances_per_node: numberOption({
    description: "The fewest training rows in a leaf. By default 5, and fewer for a small table.",
    default: null,
    integer: true,
    min: 1,
    max: Infinity,
  }),
  min_info_gain: numberOption({
    description: "The least gain, per row of the node, that a split must bring. For regression that is variance.",
    default: 0,
    min: 0,
    max: Infinity,
  }),
  impurity: choiceOption({
    description: "How splits are judged. Boosted trees fit gradients, so they always use variance.",
    choices: ["variance", "gini", "entropy"],
    default: "variance",
  }),
  feature_subset_strategy: featureSubsetOption,
  subsampling_rate: numberOption({
    description:
      "The share of the rows, drawn at random, that each tree learns from. By default it goes by their number.",
    default: null,
    min: 0,
    excludesMin: true,
    max: 1,
  }),
};
