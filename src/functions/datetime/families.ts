import type { FunctionFamily } from "../declaration.ts";
import { currentTimes } from "./current.ts";
import { extraction } from "./extract.ts";
import { truncation } from "./truncate.ts";

export const datetimeFamilies: readonly FunctionFamily[] = [
  { title: "Dates and times", functions: [...currentTimes, ...extraction, ...truncation] },
];
