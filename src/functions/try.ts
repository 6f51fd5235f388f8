import { SqlError } from "../columns/errors.ts";
import type { Value } from "../columns/value.ts";
import type { ScalarOverload } from "./declaration.ts";

/** The overload, giving NULL where it would have refused a value (any error of class 22). */
export function orNull(overload: ScalarOverload | null): ScalarOverload | null {
  if (!overload) return null;
  const apply = (...args: never[]): Value => {
    // Most of an exception's cost is its stack trace, which nobody will read.
    const { stackTraceLimit } = Error;
    Error.stackTraceLimit = 0;
    try {
      return overload.apply(...args) as Value;
    } catch (error) {
      if (error instanceof SqlError && error.code.startsWith("22")) return null;
      throw error;
    } finally {
      Error.stackTraceLimit = stackTraceLimit;
    }
  };
  return { ...overload, apply, vectorized: undefined };
}
