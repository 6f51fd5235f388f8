import { POSTGRES_TYPES } from "../../columns/postgres-types.ts";
import type { Value } from "../../columns/value.ts";
import type { SqlFunction } from "../../functions/declaration.ts";
import { findFunction, functionNames } from "../../functions/registry.ts";
import { systemFamilies } from "../../functions/system/families.ts";
import { PSEUDO_TYPES } from "../../functions/system/type-names.ts";
import { FIRST_FUNCTION } from "./numbers.ts";

export interface Routine {
  readonly oid: number;
  /** Hunch's own functions have a schema to themselves, because clients hide what is in pg_catalog. */
  readonly schema: "pg_catalog" | "pg_hunch";
  readonly name: string;
  /** Absent for one that is only named, as a type's way to read or write its values. */
  readonly declaration?: SqlFunction;
}

const CONVERSIONS = ["in", "out", "recv", "send"];
const NAMED_WITH_UNDERSCORE = /^(array|date|time.*|interval|numeric|jsonb?|uuid|pg_node_tree)$/;

/** What pg_type calls the functions that read and write a type, as text and in binary. Clients tell arrays by them. */
export function conversionNames(typeName: string): string[] {
  const hasUnderscore = NAMED_WITH_UNDERSCORE.test(typeName) || typeName in PSEUDO_TYPES;
  return CONVERSIONS.map((suffix) => `${typeName}${hasUnderscore ? "_" : ""}${suffix}`);
}

let listed: ReadonlyMap<string, Routine> | undefined;

function listRoutines(): Map<string, Routine> {
  const system = new Set(systemFamilies.flatMap((family) => family.functions));
  const converted = ["array", ...Object.keys(PSEUDO_TYPES), ...POSTGRES_TYPES.map(({ name }) => name)];
  const names = [...converted.flatMap(conversionNames), ...functionNames().filter((name) => !name.includes(" "))];
  return new Map(
    names.map((name, i) => {
      const declaration = findFunction(name);
      const schema = declaration && !system.has(declaration) ? "pg_hunch" : "pg_catalog";
      return [name, { oid: FIRST_FUNCTION + i, schema, name, declaration }];
    }),
  );
}

export function routines(): Routine[] {
  listed ??= listRoutines();
  return [...listed.values()];
}

/** As a value of type regproc. */
export function routineReference(name: string): Value {
  listed ??= listRoutines();
  return [(listed.get(name) as Routine).oid, name];
}

/** What stands in the first parentheses of the function's syntax. */
export function argumentsOf({ declaration }: Routine): string {
  return /\(((?:[^()]|\([^()]*\))*)\)/.exec(declaration?.syntax ?? "")?.[1] ?? "";
}

export const givesRows = ({ declaration }: Routine): boolean => declaration?.kind === "generator";
