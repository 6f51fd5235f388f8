import { scratch } from "../../columns/memory.ts";
import { type Value, valueKey } from "../../columns/value.ts";
import { boolVector, valuesOf } from "../../columns/vector.ts";
import type { ExprOf } from "../../planner/plan/expression.ts";
import { asVectors, type Compiler, type Evaluator } from "./operand.ts";

/** Up to this many numbers, a pass for each beats a look-up for each row. */
const MOST_COMPARED = 8;

export function compileInList({ args: [input], values: listed }: ExprOf<"in">, compile: Compiler): Evaluator {
  const evaluate = asVectors(input, compile);
  const keyOf = input.type.kind === "binary" ? valueKey : (value: Value) => value;
  const members = new Set<Value>(listed.map(keyOf));
  const hasNull = listed.includes(null);
  const few =
    listed.length <= MOST_COMPARED && !listed.includes(Number.NaN)
      ? listed.filter((value) => typeof value === "number")
      : null;
  return (batch) => {
    const vector = evaluate(batch);
    const found = scratch(Uint8Array, batch.length);
    const numbers = vector.encoding === "int32" || vector.encoding === "float64" ? vector.values : null;
    if (numbers && few) {
      for (const member of few) for (let i = 0; i < found.length; i++) found[i] |= Number(numbers[i] === member);
    } else {
      const values = numbers ?? valuesOf(vector);
      for (let i = 0; i < found.length; i++) found[i] = Number(members.has(keyOf(values[i])));
    }
    if (!hasNull) return boolVector(found, vector.nulls);
    // With NULL in the list, a value that is not found might still be there.
    return boolVector(
      found,
      found.map((flag, i) => (flag ^ 1) | (vector.nulls?.[i] ?? 0)),
    );
  };
}
