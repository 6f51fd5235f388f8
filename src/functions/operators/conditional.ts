import { type FunctionFamily, macro, specialForm } from "../declaration.ts";

export const conditionals: FunctionFamily = {
  title: "Conditions",
  functions: [
    specialForm({
      name: "coalesce",
      syntax: "coalesce(a, b, ...)",
      description: "The first argument that is not NULL. Later ones are not evaluated.",
      example: ["coalesce(NULL, 2, 1 / 0)", "2"],
    }),
    macro({
      name: "if",
      aliases: ["iff"],
      syntax: "if(condition, a, b)",
      description: "a if the condition is true, and otherwise b.",
      example: ["if(1 < 2, 'yes', 'no')", "yes"],
      expansion: "CASE WHEN $1 THEN $2 ELSE $3 END",
    }),
    macro({
      name: "ifnull",
      aliases: ["nvl"],
      syntax: "ifnull(a, b)",
      description: "a, or b if a is NULL.",
      example: ["ifnull(NULL, 'none')", "none"],
      expansion: "coalesce($1, $2)",
    }),
    macro({
      name: "nvl2",
      syntax: "nvl2(a, b, c)",
      description: "b if a is not NULL, and otherwise c.",
      example: ["nvl2(NULL, 1, 2)", "2"],
      expansion: "CASE WHEN $1 IS NOT NULL THEN $2 ELSE $3 END",
    }),
    macro({
      name: "nullif",
      syntax: "nullif(a, b)",
      description: "NULL if a equals b, and otherwise a.",
      example: ["nullif(2, 2)", "NULL"],
      expansion: "CASE WHEN $1 = $2 THEN NULL ELSE $1 END",
    }),
    macro({
      name: "nullifzero",
      syntax: "nullifzero(a)",
      description: "NULL if a is zero, and otherwise a.",
      example: ["nullifzero(0)", "NULL"],
      expansion: "nullif($1, 0)",
    }),
    macro({
      name: "zeroifnull",
      syntax: "zeroifnull(a)",
      description: "Zero if a is NULL, and otherwise a.",
      example: ["zeroifnull(NULL)", "0"],
      expansion: "coalesce($1, 0)",
    }),
  ],
};
