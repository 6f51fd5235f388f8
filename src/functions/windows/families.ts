import type { FunctionFamily } from "../declaration.ts";
import { offsets } from "./offsets.ts";
import { ranks } from "./ranks.ts";

export const windowFamilies: readonly FunctionFamily[] = [
  { title: "Window functions", functions: [...ranks, ...offsets] },
];
