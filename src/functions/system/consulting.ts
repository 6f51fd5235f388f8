import { type Documented, type ScalarFunction, type ScalarOverload, scalar } from "../declaration.ts";
import { type Candidate, choose } from "../overloads.ts";
import type { CatalogFacts } from "./facts.ts";

/** A function whose overloads depend on what `consult` takes from the catalog. */
export function consulting<State>(
  documented: Documented,
  consult: (catalog: CatalogFacts) => State,
  candidates: (state: State, user: string) => Candidate<ScalarOverload>[],
): ScalarFunction {
  return scalar({
    ...documented,
    consult,
    resolve: (call) => choose(call, candidates(call.state as State, call.context.user)),
  });
}
