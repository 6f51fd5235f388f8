import type { FunctionFamily } from "../declaration.ts";
import { arrayBuilders } from "./array-building.ts";
import { arraySearches } from "./array-search.ts";
import { arraySets } from "./array-sets.ts";
import { generators } from "./generators.ts";
import { lambdas } from "./lambdas.ts";
import { maps } from "./maps.ts";
import { generateSeries, sequence } from "./series.ts";
import { subscripts } from "./subscripts.ts";

export const collectionFamilies: readonly FunctionFamily[] = [
  { title: "Arrays", functions: [...arrayBuilders, sequence, ...subscripts, ...arraySearches, ...arraySets] },
  { title: "Maps", functions: maps },
  { title: "Lambdas", functions: lambdas },
  { title: "Generators", functions: [...generators, generateSeries] },
];
