import { numberOption, type OptionValues } from "../../columns/options.ts";
import { supervisedOptions } from "../options.ts";
import { type FeatureSubset, treeOptions } from "../trees/options.ts";

export const gbtOptions = {
  ...supervisedOptions,
  num_trees: numberOption({
    description:
      "Rounds of boosting, each of one tree, or of one per class if there are more than two. " +
      "By default early stopping finds the number.",
    aliases: ["max_iter"],
    default: null,
    integer: true,
    min: 1,
    max: 100_000,
  }),
  learning_rate: numberOption({
    description: "The share of each tree's correction that is applied. By default it goes by the number of rows.",
    aliases: ["step_size"],
    default: null,
    min: 0,
    excludesMin: true,
    max: 1,
  }),
  early_stopping_rounds: numberOption({
    description:
      "Stops after this many rounds without progress on held-out rows; 0 never stops. " +
      "By default it is on unless num_trees is given or the table is tiny.",
    default: null,
    integer: true,
    min: 0,
    max: 100_000,
  }),
  l2: numberOption({ description: "Shrinks the values of leaves with few rows.", default: 1, min: 0, max: 1e12 }),
  ...treeOptions,
};

export type GbtOptions = OptionValues<typeof gbtOptions>;

/** The options that are chosen from the data if they are left open. */
type Choices = {
  num_trees: number;
  learning_rate: number;
  max_depth: number;
  min_instances_per_node: number;
  subsampling_rate: number;
  feature_subset_strategy: FeatureSubset;
};

export type GbtSettings = GbtOptions & Choices & { early_stopping_rounds: number };

/** In a tiny table, held-out rows would be too few to say when to stop. */
const TINY_TABLE_ROWS = 500;
/** In a small table, time is cheap and overfitting is the danger. */
export const SMALL_TABLE_ROWS = 100_000;
/** With fewer rows, a tree cannot spare any. */
const FEWEST_ROWS_TO_SUBSAMPLE = 30;
const MOST_ROUNDS = 1000;

function chooseDefaults(options: GbtOptions, rows: number, outputs: number): Choices {
  const plain: Choices = {
    num_trees: options.early_stopping_rounds === 0 ? 200 : MOST_ROUNDS,
    learning_rate: 0.1,
    max_depth: 6,
    min_instances_per_node: Math.max(1, Math.min(rows < TINY_TABLE_ROWS ? 3 : 5, Math.floor(rows / 15))),
    subsampling_rate: 1,
    feature_subset_strategy: "all",
  };
  // Short steps with trees that differ at random overfit less, but only pay if there may be as many trees as it takes.
  if (options.num_trees !== null || rows >= SMALL_TABLE_ROWS) return plain;
  const learningRate = outputs === 1 ? 0.05 : 0.1;
  const cautious = { ...plain, learning_rate: learningRate, subsampling_rate: 0.7, feature_subset_strategy: 0.6 };
  if (rows >= TINY_TABLE_ROWS) return cautious;
  const rowRate = rows < FEWEST_ROWS_TO_SUBSAMPLE ? 1 : 0.5;
  return { ...cautious, num_trees: 250, max_depth: 4, subsampling_rate: rowRate };
}

export function chooseSettings(options: GbtOptions, rows: number, outputs: number): GbtSettings {
  const defaults = chooseDefaults(options, rows, outputs);
  const stopsEarly = options.num_trees === null && rows >= TINY_TABLE_ROWS;
  const patience = rows < SMALL_TABLE_ROWS ? 50 : 20;
  const subset = options.feature_subset_strategy;
  return {
    ...options,
    num_trees: options.num_trees ?? defaults.num_trees,
    learning_rate: options.learning_rate ?? defaults.learning_rate,
    early_stopping_rounds: options.early_stopping_rounds ?? (stopsEarly ? patience : 0),
    max_depth: options.max_depth ?? defaults.max_depth,
    min_instances_per_node: options.min_instances_per_node ?? defaults.min_instances_per_node,
    subsampling_rate: options.subsampling_rate ?? defaults.subsampling_rate,
    feature_subset_strategy: subset === "auto" ? defaults.feature_subset_strategy : subset,
    impurity: "variance",
  };
}
