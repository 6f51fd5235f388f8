import { isNumeric } from "../../columns/types.ts";
import type { Call, ScalarOverload } from "../declaration.ts";
import { resolveRounding } from "./rounding.ts";

/** `trunc(number [, places])`, which cuts towards zero. Gives null for a call that may mean the `trunc` of dates. */
export function resolveNumericTrunc(call: Call): ScalarOverload | null {
  const [value, places] = call.types;
  const isAboutNumbers = places === undefined || isNumeric(value) || isNumeric(places);
  return isAboutNumbers ? resolveRounding(call, "down") : null;
}
