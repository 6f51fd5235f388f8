import { scratch } from "../../columns/memory.ts";
import { matchText } from "../../columns/text-match.ts";
import { type Value, valueKey } from "../../columns/value.ts";
import { boolVector, type Vector, valuesOf } from "../../columns/vector.ts";
import type { ExprOf } from "../../planner/plan/expression.ts";
import { asVectors, type Compiler, type Evaluator } from "./operand.ts";

/** Up to this many texts, a pass over the bytes for each beats making a string of every row. */
const MOST_COMPARED_TEXTS = 12;

export function compileInList({ args: [input], values: listed }: ExprOf<"in">, compile: Compiler): Evaluator {
  const evaluate = asVectors(input, compile);
  const keyOf = input.type.kind === "binary" ? valueKey : (value: Value) => value;
  const members = new Set<Value>(listed.map(keyOf));
  const hasNull = listed.includes(null);
  const texts =
    listed.length <= MOST_COMPARED_TEXTS &&
    listed.filter((value) => typeof value === "string").map((text) => Buffer.from(text));
  const find = (vector: Vector): Uint8Array => {
    if (texts && vector.encoding === "utf8") return matchText(vector, texts);
    const values = vector.encoding === "int32" || vector.encoding === "float64" ? vector.values : valuesOf(vector);
    const found = scratch(Uint8Array, vector.length);
    for (let i = 0; i < found.length; i++) found[i] = Number(members.has(keyOf(values[i])));
    return found;
  };
  return (batch) => {
    const vector = evaluate(batch);
    const found = find(vector);
    // With NULL in the list, a value that is not found might still be there.
    return boolVector(found, hasNull ? found.map((flag, i) => (flag ^ 1) | (vector.nulls?.[i] ?? 0)) : vector.nulls);
  };
}
