import { SqlError, SqlState } from "../../columns/errors.ts";
import type { Exact, Value } from "../../columns/value.ts";
import type { Call } from "../declaration.ts";
import { exactToDouble, scaleOf } from "../exact.ts";
import { constantArgument } from "../overloads.ts";

/** A constant number, or the elements of a constant array of numbers, as doubles. */
export function constantNumbers(call: Call, index: number, what: string): number[] {
  const type = call.types[index];
  const constant = constantArgument(call, index, what);
  const scale = scaleOf(type.kind === "array" ? type.element : type);
  return (Array.isArray(constant) ? constant : [constant]).map((value: Value) => {
    if (value === null) throw new SqlError(SqlState.nullValueNotAllowed, `${what} must not be NULL`);
    return scale === 0 ? Number(value) : exactToDouble(value as Exact, scale);
  });
}
