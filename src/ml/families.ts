import { SqlError, SqlState } from "../columns/errors.ts";
import type { Family, Predictor } from "./family.ts";
import { linearFamily } from "./linear/family.ts";
import { treeFamily } from "./trees/family.ts";

export const families: ReadonlyMap<string, Family> = new Map<string, Family>([
  ["linear", linearFamily],
  ["trees", treeFamily],
]);

export function familyOf({ predictor }: { readonly predictor: Predictor }): Family {
  return families.get(predictor.family) as Family;
}

/** A member that only some families have. `use` is what the user asked for. */
export function abilityOf<Name extends keyof Family>(
  model: { readonly predictor: Predictor; readonly learner: string },
  name: Name,
  use: string,
): NonNullable<Family[Name]> {
  const ability = familyOf(model)[name];
  if (ability) return ability;
  throw new SqlError(SqlState.wrongObjectType, `${use} does not apply to a model of ${model.learner}`, {
    hint: "Linear models have COEFFICIENTS, tree models have TREES, and both have FEATURE_IMPORTANCE.",
  });
}
