import { quoteForMessage, SqlError, SqlState } from "../../columns/errors.ts";
import { wireTypeOf } from "../../columns/postgres-types.ts";
import { compactTypeName, type DataType, INT, layoutOf, referenceOf, STRING, sameType } from "../../columns/types.ts";
import type { Value } from "../../columns/value.ts";
import { type Call, type FunctionFamily, macro, type ScalarOverload, scalar, specialForm } from "../declaration.ts";
import { overloads } from "../overloads.ts";
import { formatType } from "../system/type-names.ts";
import { orNull } from "../try.ts";
import { conversionBetween, invalidText } from "./convert.ts";

function resolveCast(
  { types, constants, target, context }: Call,
  onInvalid: (text: string, type: DataType) => Value,
): ScalarOverload | null {
  const conversion = target && conversionBetween(types[0], target, context, constants[0] !== undefined);
  if (!conversion) return null;
  const { convert, inline } = conversion;
  const isNumber = ["bool", "int32", "float64", "exact"].includes(layoutOf(target));
  const apply =
    types[0].kind === "string"
      ? (text: never) => convert(text) ?? onInvalid(text, target)
      : (convert as (value: never) => Value);
  // JSON is text already.
  const keepsVector = types[0].kind === "string" && sameType(target, STRING);
  return {
    parameters: types,
    result: target,
    apply,
    inline: isNumber ? inline : undefined,
    vectorized: keepsVector ? ([vector]) => vector : undefined,
  };
}

const cast = scalar({
  name: "cast",
  syntax: "CAST(value AS type), value::type",
  description:
    "Converts a value to another type. A value that does not fit is an error. Fractions are cut off for integers.",
  postgres: "Fractions are rounded, and numbers, arrays and binary values are written as PostgreSQL writes them.",
  example: ["CAST('12' AS INT) + CAST(2.7 AS INT)", "14"],
  resolve: (call) =>
    resolveCast(call, (text, type) => {
      throw invalidText(text, type);
    }),
});

const tryCast = scalar({
  name: "try_cast",
  syntax: "TRY_CAST(value AS type)",
  description: "Like CAST, but gives NULL for a value that does not fit.",
  example: ["TRY_CAST('twelve' AS INT)", "NULL"],
  resolve: (call) => orNull(resolveCast(call, () => null)),
});

const fitLength = scalar({
  name: "check_length",
  syntax: "check_length(text, n)",
  description: "The text, or an error if it has more than n characters. This is how VARCHAR(n) columns are enforced.",
  example: ["check_length('abc', 3)", "abc"],
  resolve: overloads<ScalarOverload>({
    parameters: [STRING, INT],
    result: STRING,
    apply: (text: string, most: number) => {
      if (text.length <= most || [...text].length <= most) return text;
      throw new SqlError(
        SqlState.stringDataRightTruncation,
        `${quoteForMessage(text)} is too long for VARCHAR(${most})`,
      );
    },
  }),
});

const typeOf = scalar({
  name: "typeof",
  syntax: "typeof(value)",
  description: "The name of the value's type.",
  example: ["typeof(1.5)", "decimal(2,1)"],
  resolve: ({ types }) => {
    if (types.length !== 1) return null;
    const name = compactTypeName(types[0]);
    return { parameters: types, result: STRING, handlesNulls: true, apply: () => name };
  },
});

const postgresTypeOf = scalar({
  name: "pg_typeof",
  syntax: "pg_typeof(value)",
  description: "The same as typeof.",
  postgres: "The type that clients are told the value has, as a regtype.",
  example: ["pg_typeof(1)", "int"],
  resolve: (call) => {
    const overload = typeOf.resolve(call);
    if (!overload || call.context.dialect === "hive") return overload;
    const { oid } = wireTypeOf(call.types[0]);
    return { ...overload, result: referenceOf("regtype"), apply: () => [oid, formatType(oid) as string] };
  },
});

const CAST_FUNCTIONS: [type: string, text: string, result: string][] = [
  ["boolean", "yes", "t"],
  ["tinyint", "7", "7"],
  ["smallint", "7", "7"],
  ["int", "7", "7"],
  ["bigint", "7", "7"],
  ["decimal", "7.4", "7"],
  ["float", "7.5", "7.5"],
  ["double", "7.5", "7.5"],
  ["string", "7", "7"],
  ...["int2", "int4", "int8", "float4", "float8", "text", "oid"].map((type): [string, string, string] => [
    type,
    "7",
    "7",
  ]),
  ["binary", "A", "\\x41"],
  ["date", "2024-03-25", "2024-03-25"],
  ["timestamp", "2024-03-25", "2024-03-25 00:00:00"],
];

export const casts: FunctionFamily = {
  title: "Casts",
  functions: [
    cast,
    tryCast,
    fitLength,
    typeOf,
    postgresTypeOf,
    ...CAST_FUNCTIONS.map(([name, text, result]) =>
      macro({
        name,
        syntax: `${name}(value)`,
        description: `Short for CAST(value AS ${name.toUpperCase()}).`,
        example: [`${name}('${text}')`, result],
        expansion: `CAST($1 AS ${name})`,
      }),
    ),
    specialForm({
      name: "struct",
      syntax: "struct(value [AS name], ...), (a, b)",
      description: "A struct of the values. A field is named by its alias or its column, or else col1, col2, ...",
      example: ["struct(1 AS id, 'x')", '{"id":1,"col2":"x"}'],
    }),
  ],
};
