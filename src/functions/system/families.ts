import type { FunctionFamily } from "../declaration.ts";
import { absent } from "./absent.ts";
import { definitions } from "./definitions.ts";
import { environment } from "./environment.ts";
import { privileges } from "./privileges.ts";
import { references } from "./references.ts";
import { standardHelpers } from "./standard-helpers.ts";

export const systemFamilies: readonly FunctionFamily[] = [
  references,
  definitions,
  privileges,
  environment,
  standardHelpers,
  absent,
];
