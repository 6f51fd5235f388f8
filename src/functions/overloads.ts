import { SqlError, SqlState } from "../columns/errors.ts";
import type { DataType } from "../columns/types.ts";
import type { Value } from "../columns/value.ts";
import { coercionCost } from "./coercion.ts";
import type { Call, Signature } from "./declaration.ts";

/** An overload that may take fewer or more arguments than it lists. */
export type Candidate<Overload> = Overload & {
  /** How many of the last parameters may be left out. */
  readonly optional?: number;
  /** The type of any further arguments. */
  readonly rest?: DataType;
};

/** The candidate that the call's arguments fit at the least cost; the first, among equals. */
export function choose<Overload extends Signature>(
  call: Call,
  candidates: readonly Candidate<Overload>[],
): Overload | null {
  let best: Overload | null = null;
  let bestCost = Infinity;
  for (const candidate of candidates) {
    const { parameters: listed, optional = 0, rest } = candidate;
    if (call.types.length < listed.length - optional || (call.types.length > listed.length && !rest)) continue;
    const parameters = call.types.map((_, i) => listed[i] ?? rest);
    const cost = call.types.reduce((sum, type, i) => sum + coercionCost(type, parameters[i]), 0);
    if (cost < bestCost) [best, bestCost] = [{ ...candidate, parameters }, cost];
  }
  return best;
}

/** A `resolve` for a function whose overloads are a fixed list. */
export function overloads<Overload extends Signature>(
  ...candidates: Candidate<Overload>[]
): (call: Call) => Overload | null {
  return (call) => choose(call, candidates);
}

/** The value of an argument that decides the result's type or the kernel, and so must be known while planning. */
export function constantArgument(call: Call, index: number, what: string): Value {
  const value = call.constants[index];
  if (value === undefined) throw new SqlError(SqlState.invalidParameterValue, `${what} must be a constant`);
  return value;
}
