import type { FunctionFamily } from "../declaration.ts";
import { buckets } from "./buckets.ts";
import { categories } from "./categories.ts";
import { impute } from "./impute.ts";
import { metrics } from "./metrics.ts";
import { scalers } from "./numbers.ts";
import { pca } from "./pca.ts";
import { termFrequencies } from "./term-frequencies.ts";
import { words } from "./words.ts";

const features = [...categories, impute, ...scalers, ...buckets, ...words, ...termFrequencies, pca];
const learns = (declaration: (typeof features)[number]): boolean => "learn" in declaration;

export const modellingFamilies: readonly FunctionFamily[] = [
  { title: "Features", functions: features.filter((declaration) => !learns(declaration)) },
  { title: "Features that are learned in TRANSFORM", functions: features.filter(learns) },
  { title: "Metrics", functions: metrics },
];
