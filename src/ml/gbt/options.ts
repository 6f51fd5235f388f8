import { numberOption, type OptionValues } from "../../columns/options.ts";
import { supervisedOptions } from "../options.ts";
import { treeOptions } from "../trees/options.ts";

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
      "By default it is on unless num_trees is given or the table is small.",
    default: null,
    integer: true,
    min: 0,
    max: 100_000,
  }),
  l2: numberOption({ description: "Shrinks the values of leaves with few rows.", default: 1, min: 0, max: 1e12 }),
  ...treeOptions,
};

export type GbtOptions = OptionValues<typeof gbtOptions>;

type Chosen = "num_trees" | "learning_rate" | "early_stopping_rounds" | "min_instances_per_node" | "subsampling_rate";

/** The options, with those that were left open chosen. */
export type GbtSettings = GbtOptions & Record<Chosen, number>;

/** With fewer rows, the held-out ones are too few to say when to stop. */
const FEWEST_ROWS_TO_STOP_EARLY = 500;
/** With fewer rows, a tree cannot spare any. */
const FEWEST_ROWS_TO_SUBSAMPLE = 30;
/** Below this, time is cheap and overfitting is the danger, so it pays to take short steps with trees that differ. */
export const LARGE_TABLE_ROWS = 100_000;

export function chooseSettings(options: GbtOptions, rows: number, outputs: number): GbtSettings {
  const isSmall = rows < LARGE_TABLE_ROWS;
  const stopsByDefault = options.num_trees === null && rows >= FEWEST_ROWS_TO_STOP_EARLY;
  const patience = options.early_stopping_rounds ?? (stopsByDefault ? (isSmall ? 50 : 20) : 0);
  // Short steps and random draws need many trees, so they are for when the user has not set the number.
  const isCautious = options.num_trees === null && isSmall;
  const subset = options.feature_subset_strategy;
  return {
    ...options,
    num_trees: options.num_trees ?? (patience > 0 ? 1000 : 200),
    early_stopping_rounds: patience,
    learning_rate: options.learning_rate ?? (isCautious && outputs === 1 ? 0.05 : 0.1),
    min_instances_per_node: options.min_instances_per_node ?? Math.max(1, Math.min(5, Math.floor(rows / 20))),
    subsampling_rate: options.subsampling_rate ?? (isCautious && rows >= FEWEST_ROWS_TO_SUBSAMPLE ? 0.7 : 1),
    feature_subset_strategy: subset !== "auto" ? subset : isCautious ? 0.7 : "all",
    impurity: "variance",
  };
}
