import { SqlError, SqlState } from "../../columns/errors.ts";
import { choiceOption, numberOption, type OptionValues } from "../../columns/options.ts";
import type { Outcome } from "../labels.ts";
import { supervisedOptions } from "../options.ts";
import { DEEPEST_TREE } from "../trees/forest.ts";
import { treeOptions } from "../trees/options.ts";

export type Impurity = "gini" | "entropy" | "variance";

/** The Gini index tends to peel off one class at a time, which with many of them runs into the limit on depth. */
const MOST_GINI_CLASSES = 32;

export const decisionTreeOptions = {
  ...supervisedOptions,
  max_depth: numberOption({
    description: "The most splits between a tree's root and a leaf. By default the size of leaves limits a tree.",
    default: null,
    integer: true,
    min: 1,
    max: DEEPEST_TREE,
  }),
  max_bins: treeOptions.max_bins,
  min_instances_per_node: {
    ...treeOptions.min_instances_per_node,
    description: "The fewest training rows in a leaf. By default trial trees find it, or with max_depth it is 1.",
  },
  min_info_gain: { ...treeOptions.min_info_gain, description: "The fall in impurity that a split must bring." },
  impurity: choiceOption({
    description:
      "How splits are judged. A quantity takes 'variance', and classes one of the others: " +
      `by default 'gini', or 'entropy' for more than ${MOST_GINI_CLASSES}.`,
    choices: ["gini", "entropy", "variance"],
    default: null,
  }),
};

export const randomForestOptions = {
  ...decisionTreeOptions,
  num_trees: numberOption({
    description: "The trees whose predictions are averaged.",
    default: 100,
    integer: true,
    min: 1,
    max: 10_000,
  }),
  feature_subset_strategy: {
    ...treeOptions.feature_subset_strategy,
    description: "The features, drawn at random, that each split may choose from. With 'auto', trial trees find it.",
  },
  subsampling_rate: numberOption({
    description: "The rows that each tree draws, with replacement, as a share of all.",
    default: 1,
    min: 0,
    excludesMin: true,
    max: 1,
  }),
};

export type DecisionTreeOptions = OptionValues<typeof decisionTreeOptions>;
export type RandomForestOptions = OptionValues<typeof randomForestOptions>;

export function chooseImpurity(given: Impurity | null, { task, classes }: Outcome): Impurity {
  const isRegression = task === "regression";
  if (given === null && isRegression) return "variance";
  if (given === null) return classes.length > MOST_GINI_CLASSES ? "entropy" : "gini";
  if (isRegression === (given === "variance")) return given;
  throw new SqlError(SqlState.invalidParameterValue, `impurity '${given}' does not apply to ${task}`, {
    hint: isRegression ? "Use 'variance', or add task = 'classification'." : "Use 'gini' or 'entropy'.",
  });
}
