import { INT, OID } from "../../columns/types.ts";
import type { Value } from "../../columns/value.ts";
import { elementOf } from "../collections/elements.ts";
import { type FunctionFamily, generator, macro, type ScalarOverload, scalar } from "../declaration.ts";
import { overloads } from "../overloads.ts";
import { measuresOf } from "./type-names.ts";

const MEASURES: [measure: keyof ReturnType<typeof measuresOf>, meaning: string, example: string, result: string][] = [
  ["char_max_length", "The n of a VARCHAR(n)", "1043, 14", "10"],
  ["char_octet_length", "The most bytes that a text can have", "1043, 14", "40"],
  ["numeric_precision", "The digits of a number", "23, -1", "32"],
  ["numeric_precision_radix", "The base in which a number's digits are counted", "23, -1", "2"],
  ["numeric_scale", "The digits of an exact number that follow the point", "23, -1", "0"],
  ["datetime_precision", "The places of a time's seconds", "1114, -1", "6"],
];

export const standardHelpers: FunctionFamily = {
  title: "The catalog: helpers of information_schema",
  functions: [
    generator({
      name: "_pg_expandarray",
      syntax: "information_schema._pg_expandarray(array)",
      description: "A row for each element x, with its position n, counting from 1.",
      example: ["SELECT * FROM information_schema._pg_expandarray(array('a', 'b'))", "a|1; b|2"],
      resolve: ({ types }) => {
        const element = types.length === 1 ? elementOf(types[0]) : null;
        if (!element) return null;
        const fields = [
          { name: "x", type: element },
          { name: "n", type: INT },
        ];
        return { parameters: types, fields, apply: (items: Value[] | null) => (items ?? []).map((x, i) => [x, i + 1]) };
      },
    }),
    ...MEASURES.map(([measure, meaning, example, result]) =>
      scalar({
        name: `_pg_${measure}`,
        syntax: `information_schema._pg_${measure}(type, modifier)`,
        description: `${meaning}, or NULL for any other type.`,
        example: [`information_schema._pg_${measure}(${example})`, result],
        resolve: overloads<ScalarOverload>({
          parameters: [OID, INT],
          result: INT,
          apply: (oid: number, modifier: number) => measuresOf(oid, modifier)[measure] ?? null,
        }),
      }),
    ),
    ...[
      ["typid", "typbasetype", "type"],
      ["typmod", "typtypmod", "modifier"],
    ].map(([suffix, ofDomain, meaning]) =>
      macro({
        name: `_pg_true${suffix}`,
        syntax: `information_schema._pg_true${suffix}(attribute, type)`,
        description: `A column's ${meaning}, from its rows in pg_attribute and pg_type.`,
        example: [`_pg_true${suffix}(struct(23 AS att${suffix}), struct('b' AS typtype, 0 AS ${ofDomain}))`, "23"],
        expansion: `CASE WHEN ($2).typtype = 'd' THEN ($2).${ofDomain} ELSE ($1).att${suffix} END`,
      }),
    ),
  ],
};
