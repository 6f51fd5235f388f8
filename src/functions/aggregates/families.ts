import { type FunctionFamily, specialForm } from "../declaration.ts";
import { extremes } from "./extremes.ts";
import { folds } from "./folds.ts";
import { frequencies } from "./frequencies.ts";
import { approxCountDistinct } from "./hyperloglog.ts";
import { jsonAggregates } from "./json.ts";
import { lists } from "./lists.ts";
import { moments } from "./moments.ts";
import { percentiles } from "./percentiles.ts";
import { picks } from "./picks.ts";
import { regression } from "./regression.ts";
import { sums } from "./sums.ts";

const groupings = [
  specialForm({
    name: "grouping",
    aliases: ["grouping_id"],
    syntax: "grouping(column, ...)",
    description:
      "A bit for each column, set in the rows of ROLLUP, CUBE or GROUPING SETS that sum over it. " +
      "Without arguments, for all of them.",
    example: ["SELECT grouping(id), count(*) FROM range(2) GROUP BY ROLLUP (id) ORDER BY 1", "0|1; 0|1; 1|2"],
  }),
];

export const aggregateFamilies: readonly FunctionFamily[] = [
  {
    title: "Aggregates",
    functions: [...sums, ...extremes, ...picks, ...folds, ...lists, ...jsonAggregates, ...groupings],
  },
  {
    title: "Statistical aggregates",
    functions: [...moments, ...regression, ...percentiles, ...frequencies, approxCountDistinct],
  },
];
