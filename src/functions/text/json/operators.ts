import { unsupported } from "../../../columns/errors.ts";
import { BOOLEAN, JSONB, jsonFormOf } from "../../../columns/types.ts";
import type { Call, ScalarOverload } from "../../declaration.ts";
import { memoize } from "../memoize.ts";
import { concatJson, containsJson } from "./jsonb.ts";
import { requireJson } from "./parse.ts";

// What the operators of text and arrays mean for JSON.

/** A quoted constant beside JSONB is JSONB too. Any other text makes `||` join texts, and this gives null. */
export function resolveJsonConcat({ types, constants }: Call): ScalarOverload | null {
  const forms = types.map(jsonFormOf);
  if (forms.includes("json") && forms.every(Boolean))
    throw unsupported("|| of JSON values", undefined, "Cast them to JSONB to merge them, or take text out with ->>.");
  const isJsonb = (i: number): boolean =>
    forms[i] === "jsonb" || constants[i] === null || typeof constants[i] === "string";
  if (!forms.includes("jsonb") || !isJsonb(0) || !isJsonb(1)) return null;
  const apply = (a: string, b: string): string => concatJson(requireJson(a), requireJson(b));
  return { parameters: [JSONB, JSONB], result: JSONB, apply };
}

export function resolveJsonContainment({ types }: Call, whole: "left" | "right"): ScalarOverload | null {
  if (!types.some(jsonFormOf) || !types.every(({ kind }) => kind === "string" || kind === "null")) return null;
  const partOf = memoize(requireJson);
  const contains = (a: string, b: string): boolean => containsJson(requireJson(a), partOf(b));
  const apply = whole === "left" ? contains : (a: string, b: string) => contains(b, a);
  return { parameters: [JSONB, JSONB], result: BOOLEAN, apply };
}
