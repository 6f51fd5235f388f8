import { SqlError, SqlState } from "../../columns/errors.ts";
import { unionNulls } from "../../columns/gather.ts";
import { didYouMean } from "../../columns/suggest.ts";
import { arrayOf, type StructType, sameName, structOf } from "../../columns/types.ts";
import type { Value } from "../../columns/value.ts";
import { type Vector, withNulls } from "../../columns/vector.ts";
import { type FunctionFamily, scalar } from "../declaration.ts";
import { constantArgument } from "../overloads.ts";

const namedStruct = scalar({
  name: "named_struct",
  syntax: "named_struct('name', value, ...)",
  description: "A struct with these fields.",
  example: ["named_struct('id', 1, 'tag', 'x')", '{"id":1,"tag":"x"}'],
  resolve: (call) => {
    const { types } = call;
    if (types.length % 2 !== 0 || types.some((type, i) => i % 2 === 0 && type.kind !== "string")) return null;
    const fields = types.flatMap((type, i) =>
      i % 2 === 1 ? [{ name: String(constantArgument(call, i - 1, "a field's name")), type }] : [],
    );
    return {
      parameters: types,
      result: structOf(fields),
      handlesNulls: true,
      apply: (...args: Value[]) => args.filter((_, i) => i % 2 === 1),
    };
  },
});

export function fieldIndex({ fields }: StructType, name: string): number {
  const exact = fields.findIndex((field) => field.name === name);
  const index = exact >= 0 ? exact : fields.findIndex((field) => sameName(field.name, name));
  if (index >= 0) return index;
  const hint = didYouMean(
    name,
    fields.map((field) => field.name),
    "fields",
  );
  throw new SqlError(SqlState.undefinedColumn, `the struct has no field "${name}"`, { hint });
}

const structField = scalar({
  name: ".",
  syntax: "struct.field",
  description: "A field of a struct; of an array of structs, the array of that field.",
  example: ["named_struct('id', 1).id", "1"],
  resolve: (call) => {
    const { types: parameters } = call;
    const [input] = parameters;
    const struct = input.kind === "array" ? input.element : input;
    if (struct.kind !== "struct") return null;
    const index = fieldIndex(struct, String(constantArgument(call, 1, "a field's name")));
    const { type } = struct.fields[index];
    if (input.kind === "array") {
      return {
        parameters,
        result: arrayOf(type),
        apply: (items: (Value[] | null)[]) => items.map((item) => item?.[index] ?? null),
      };
    }
    const vectorized = ([vector]: readonly (Vector | null)[]): Vector | null =>
      vector?.encoding === "struct"
        ? withNulls(vector.fields[index], unionNulls(vector.fields[index].nulls, vector.nulls))
        : null;
    return { parameters, result: type, apply: (fields: Value[]) => fields[index], vectorized };
  },
});

export const structs: FunctionFamily = { title: "Structs", functions: [namedStruct, structField] };
