import type { NumberArray } from "../../columns/memory.ts";
import type { Value } from "../../columns/value.ts";
import type { ScalarOverload } from "../../functions/declaration.ts";
import { compileLoop, repeated } from "../codegen.ts";

// The source of the loop that calls a scalar function for each row of a batch.

/** How a loop gets at an argument: an array of one of the vectors' kinds, an array of values, or a constant. */
export type Form = "bool" | "int32" | "float64" | "values" | "constant";
export type Argument = NumberArray | readonly Value[] | Value;

/** Skips the rows flagged in `nulls`, and flags those that give NULL. Gives false if a result needs a BigInt. */
export type ApplyLoop = (
  apply: ScalarOverload["apply"],
  out: NumberArray | Value[],
  nulls: Uint8Array,
  ...args: Argument[]
) => boolean;

const calleeNumbers = new Map<string, number>();

/** `callee` names the function and its types, which must not share a loop with any other. */
export function applyLoop(callee: string, forms: readonly Form[], result: Form): ApplyLoop {
  if (!calleeNumbers.has(callee)) calleeNumbers.set(callee, calleeNumbers.size);
  const read = (k: number): string =>
    forms[k] === "constant" ? `arg${k}` : forms[k] === "bool" ? `arg${k}[i] === 1` : `arg${k}[i]`;
  const write =
    result === "values"
      ? "out[i] = r;"
      : `if (typeof r === "bigint") return false; else out[i] = ${result === "bool" ? "r | 0" : "r"};`;
  return compileLoop(`function (apply, out, nulls, ${repeated(forms.length, (k) => `arg${k}`)}) {
    // function ${calleeNumbers.get(callee)}: ${forms.join(" ")} to ${result}
    for (let i = 0, length = nulls.length; i < length; i++) {
      if (nulls[i] === 1) continue;
      const r = apply(${repeated(forms.length, read)});
      if (r === null) nulls[i] = 1;
      else { ${write} }
    }
    return true;
  }`);
}
