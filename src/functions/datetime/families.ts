import type { FunctionFamily } from "../declaration.ts";
import { timeArithmetic } from "./arithmetic.ts";
import { constructors } from "./construct.ts";
import { currentTimes } from "./current.ts";
import { epochs } from "./epochs.ts";
import { extraction } from "./extract.ts";
import { formatting } from "./formatting.ts";
import { parsing } from "./parsing.ts";
import { truncation } from "./truncate.ts";
import { zoneConversions } from "./zones.ts";

export const datetimeFamilies: readonly FunctionFamily[] = [
  {
    title: "Dates and times",
    functions: [...currentTimes, ...extraction, ...truncation, ...timeArithmetic, ...constructors, ...zoneConversions],
  },
  { title: "Times as text and numbers", functions: [...formatting, ...parsing, ...epochs] },
];
