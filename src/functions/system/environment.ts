import { quoteForMessage, SqlError, SqlState } from "../../columns/errors.ts";
import { arrayOf, BOOLEAN, INT, NAME, OID, STRING, TIMESTAMPTZ } from "../../columns/types.ts";
import type { Value } from "../../columns/value.ts";
import { type FunctionFamily, type GeneratorOverload, generator, type ScalarOverload, scalar } from "../declaration.ts";
import { choose, overloads } from "../overloads.ts";
import { KEYWORDS } from "../text/formatting.ts";
import { consulting } from "./consulting.ts";
import { splitName, TEMPORARY_NAMESPACE } from "./directory.ts";

/** PostgreSQL's number for the one encoding that there is. */
export const UTF8 = 6;

function parseIdentifier(text: string, isStrict = true): string[] {
  const name = splitName(text);
  if (name && (!isStrict || name.rest === "")) return name.parts;
  throw new SqlError(SqlState.invalidParameterValue, `${quoteForMessage(text)} is not a valid identifier`);
}

const textFields = (...names: string[]) => names.map((name) => ({ name, type: STRING }));

export const environment: FunctionFamily = {
  title: "The catalog: the session and the server",
  functions: [
    consulting(
      {
        name: "current_setting",
        syntax: "current_setting(name [, missing_ok])",
        description: "A setting's value when the statement began. With missing_ok, an unknown name gives NULL.",
        example: ["current_setting('server_encoding')", "UTF8"],
      },
      (catalog) => catalog.settings(),
      (settings) => {
        const apply = (name: string, mayBeMissing = false): Value => {
          const value = settings.get(name.toLowerCase());
          if (value !== undefined || mayBeMissing) return value ?? null;
          throw new SqlError(SqlState.undefinedObject, `there is no setting ${quoteForMessage(name)}`, {
            hint: "SHOW ALL lists the settings.",
          });
        };
        return [{ parameters: [STRING, BOOLEAN], optional: 1, result: STRING, apply }];
      },
    ),
    consulting(
      {
        name: "current_schemas",
        syntax: "current_schemas(with_implicit)",
        description: "The schemas of the search path that exist, with or without those that are always searched.",
        example: ["current_schemas(true)", "{pg_catalog,public}"],
      },
      (catalog) => catalog.searchPath(),
      ({ all, named }) => [
        { parameters: [BOOLEAN], result: arrayOf(NAME), apply: (isAll: boolean) => [...(isAll ? all : named)] },
      ],
    ),
    consulting(
      {
        name: "pg_my_temp_schema",
        syntax: "pg_my_temp_schema()",
        description: "The number of the session's temporary schema, or 0 while that is empty.",
        example: ["pg_my_temp_schema()", "0"],
      },
      (catalog) => catalog.objects("regnamespace").find(({ name }) => name === TEMPORARY_NAMESPACE)?.oid ?? 0,
      (oid) => [{ parameters: [], result: OID, apply: () => oid }],
    ),
    scalar({
      name: "pg_backend_pid",
      syntax: "pg_backend_pid()",
      description: "The session's number, as in pg_stat_activity.",
      example: ["pg_backend_pid() > 0", "t"],
      resolve: (call) => choose(call, [{ parameters: [], result: INT, apply: () => call.context.processId }]),
    }),
    consulting(
      {
        name: "pg_postmaster_start_time",
        aliases: ["pg_conf_load_time"],
        syntax: "pg_postmaster_start_time()",
        description: "When the server started.",
        example: ["pg_postmaster_start_time() <= now()", "t"],
      },
      (catalog) => catalog.serverStartedAt(),
      (startedAt) => [{ parameters: [], result: TIMESTAMPTZ, apply: () => startedAt }],
    ),
    scalar({
      name: "pg_encoding_to_char",
      syntax: "pg_encoding_to_char(encoding)",
      description: "The name of an encoding in pg_database. It is empty for any but UTF8.",
      example: [`pg_encoding_to_char(${UTF8})`, "UTF8"],
      resolve: overloads<ScalarOverload>({
        parameters: [INT],
        result: NAME,
        apply: (encoding: number) => (encoding === UTF8 ? "UTF8" : ""),
      }),
    }),
    scalar({
      name: "pg_char_to_encoding",
      syntax: "pg_char_to_encoding(name)",
      description: "The number of an encoding. It is -1 for any but UTF8.",
      example: ["pg_char_to_encoding('UTF8')", String(UTF8)],
      resolve: overloads<ScalarOverload>({
        parameters: [STRING],
        result: INT,
        apply: (name: string) => (/^utf-?8$/i.test(name) ? UTF8 : -1),
      }),
    }),
    scalar({
      name: "getdatabaseencoding",
      aliases: ["pg_client_encoding"],
      syntax: "getdatabaseencoding()",
      description: "The encoding of all text.",
      example: ["getdatabaseencoding()", "UTF8"],
      resolve: overloads<ScalarOverload>({ parameters: [], result: NAME, apply: () => "UTF8" }),
    }),
    scalar({
      name: "parse_ident",
      syntax: "parse_ident(name [, strict])",
      description: "The parts of a dotted name. Unless strict is false, nothing may follow it.",
      example: [`parse_ident('Sales."Q1"')`, "{sales,Q1}"],
      resolve: overloads<ScalarOverload>({
        parameters: [STRING, BOOLEAN],
        optional: 1,
        result: arrayOf(STRING),
        apply: parseIdentifier,
      }),
    }),
    generator({
      name: "pg_get_keywords",
      syntax: "pg_get_keywords()",
      description: "A row for each word that quote_ident puts in quotes.",
      example: ["SELECT catcode FROM pg_get_keywords() WHERE word = 'select'", "R"],
      resolve: overloads<GeneratorOverload>({
        parameters: [],
        fields: [
          ...textFields("word", "catcode"),
          { name: "barelabel", type: BOOLEAN },
          ...textFields("catdesc", "baredesc"),
        ],
        apply: () => [...KEYWORDS].map((word) => [word, "R", false, "reserved", "requires AS"]),
      }),
    }),
    generator({
      name: "pg_options_to_table",
      syntax: "pg_options_to_table(options)",
      description: "A row for each `name=value` of an array.",
      example: ["SELECT * FROM pg_options_to_table(array('a=1'))", "a|1"],
      resolve: overloads<GeneratorOverload>({
        parameters: [arrayOf(STRING)],
        fields: textFields("option_name", "option_value"),
        apply: (options: (string | null)[] | null) =>
          (options ?? []).map((option) => {
            const [name = null, ...value] = option?.split("=") ?? [];
            return [name, value.length > 0 ? value.join("=") : null];
          }),
      }),
    }),
  ],
};
