import type { Family, Predictor } from "./family.ts";
import { treeFamily } from "./trees/family.ts";

export const families: ReadonlyMap<string, Family> = new Map<string, Family>([["trees", treeFamily]]);

export function familyOf({ predictor }: { readonly predictor: Predictor }): Family {
  return families.get(predictor.family) as Family;
}
