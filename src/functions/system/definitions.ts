import { BIGINT, BOOLEAN, type DataType, INT, OID, STRING } from "../../columns/types.ts";
import type { Value } from "../../columns/value.ts";
import {
  type Documented,
  type FunctionFamily,
  type ScalarFunction,
  type ScalarOverload,
  scalar,
} from "../declaration.ts";
import { type Candidate, overloads } from "../overloads.ts";
import { consulting } from "./consulting.ts";
import { directoryOf } from "./directory.ts";
import type { NamedObject, RelationSize, TextTopic } from "./facts.ts";

/** Overloads for a relation given by name or by number, which one more argument may follow. */
function ofRelation(
  relations: readonly NamedObject[],
  options: readonly DataType[],
  result: DataType,
  answer: (oid: number) => Value,
): Candidate<ScalarOverload>[] {
  const byName = (name: string): Value => answer(directoryOf("regclass", relations).require(name));
  return options.flatMap((option) => [
    { parameters: [STRING, option], optional: 1, result, apply: byName },
    { parameters: [OID, option], optional: 1, result, apply: answer },
  ]);
}

/** `option` is the type of a last argument that changes nothing here. */
function textOf(topic: TextTopic, documented: Documented, option: DataType = BOOLEAN): ScalarFunction {
  return consulting(
    documented,
    (catalog) => catalog.texts(topic),
    (texts) => [
      { parameters: [OID, option], optional: 1, result: STRING, apply: (oid: number) => texts.get(oid) ?? null },
    ],
  );
}

function sizeOf(documented: Documented, measure: (size: RelationSize) => number): ScalarFunction {
  return consulting(
    documented,
    (catalog) => ({ relations: catalog.objects("regclass"), sizes: catalog.sizes() }),
    ({ relations, sizes }) =>
      ofRelation(relations, [STRING], BIGINT, (oid) =>
        directoryOf("regclass", relations).get(oid) ? measure(sizes.get(oid) ?? { bytes: 0, rows: 0 }) : null,
      ),
  );
}

const SIZE_UNITS = ["bytes", "kB", "MB", "GB", "TB", "PB"];

function prettySize(bytes: number): string {
  let [amount, unit] = [Math.abs(bytes), 0];
  for (; Math.round(amount) >= 10 * 1024 && unit < SIZE_UNITS.length - 1; unit++) amount /= 1024;
  return `${Math.sign(bytes) * Math.round(amount)} ${SIZE_UNITS[unit]}`;
}

export const definitions: FunctionFamily = {
  title: "The catalog: definitions, comments and sizes",
  functions: [
    consulting(
      {
        name: "pg_get_viewdef",
        syntax: "pg_get_viewdef(view [, pretty])",
        description: "A view's query as it was written, or NULL for any other relation.",
        example: ["pg_get_viewdef('pg_class')", "NULL"],
      },
      (catalog) => ({ relations: catalog.objects("regclass"), views: catalog.texts("view") }),
      ({ relations, views }) => ofRelation(relations, [BOOLEAN, INT], STRING, (oid) => views.get(oid) ?? null),
    ),
    consulting(
      {
        name: "pg_get_indexdef",
        syntax: "pg_get_indexdef(oid [, column, pretty])",
        description: "The CREATE INDEX that stands for a key, or the name of one of its columns, counting from 1.",
        example: ["pg_get_indexdef(0)", "NULL"],
      },
      (catalog) => catalog.indexes(),
      (indexes) => {
        const apply = (oid: number, column = 0): Value => {
          const index = indexes.get(oid);
          return index ? (column === 0 ? index.definition : (index.columns[column - 1] ?? "")) : null;
        };
        return [{ parameters: [OID, INT, BOOLEAN], optional: 2, result: STRING, apply }];
      },
    ),
    textOf("constraint", {
      name: "pg_get_constraintdef",
      syntax: "pg_get_constraintdef(oid [, pretty])",
      description: "A key as CREATE TABLE declares it.",
      example: ["pg_get_constraintdef(0)", "NULL"],
    }),
    textOf("rule", {
      name: "pg_get_ruledef",
      syntax: "pg_get_ruledef(oid [, pretty])",
      description: "The rule by which PostgreSQL would answer for a view.",
      example: ["pg_get_ruledef(0)", "NULL"],
    }),
    textOf("function arguments", {
      name: "pg_get_function_arguments",
      aliases: ["pg_get_function_identity_arguments"],
      syntax: "pg_get_function_arguments(oid)",
      description: "A function's arguments, as its documentation names them.",
      example: ["pg_get_function_arguments('typeof'::regproc)", "value"],
    }),
    textOf("function result", {
      name: "pg_get_function_result",
      syntax: "pg_get_function_result(oid)",
      description: 'A function\'s result: "any", because it depends on the arguments, or a set of records.',
      example: ["pg_get_function_result('explode'::regproc)", "SETOF record"],
    }),
    scalar({
      name: "pg_get_expr",
      syntax: "pg_get_expr(expression, relation [, pretty])",
      description: "The text of an expression in the catalog, such as a default in pg_attrdef.",
      example: ["pg_get_expr('1 + 1', 0)", "1 + 1"],
      resolve: overloads<ScalarOverload>({
        parameters: [STRING, OID, BOOLEAN],
        optional: 1,
        result: STRING,
        apply: (text: string) => text,
      }),
    }),
    textOf(
      "comment",
      {
        name: "obj_description",
        aliases: ["shobj_description"],
        syntax: "obj_description(oid [, catalog])",
        description: "The comment on a table or view, or the description of a function.",
        example: ["obj_description('typeof'::regproc, 'pg_proc')", "The name of the value's type."],
      },
      STRING,
    ),
    consulting(
      {
        name: "col_description",
        syntax: "col_description(table, column)",
        description: "The comment on a table's column, counting from 1.",
        example: ["col_description('pg_class'::regclass, 1)", "NULL"],
      },
      (catalog) => ({ ofColumns: catalog.columnComments(), ofTables: catalog.texts("comment") }),
      ({ ofColumns, ofTables }) => {
        const apply = (oid: number, column: number): Value =>
          (column === 0 ? ofTables.get(oid) : ofColumns.get(oid)?.[column - 1]) ?? null;
        return [{ parameters: [OID, INT], result: STRING, apply }];
      },
    ),
    sizeOf(
      {
        name: "pg_relation_size",
        aliases: ["pg_table_size", "pg_total_relation_size"],
        syntax: "pg_relation_size(relation)",
        description: "The bytes of memory that a table's rows take; 0 for any other relation.",
        example: ["pg_relation_size('pg_tables')", "0"],
      },
      ({ bytes }) => bytes,
    ),
    sizeOf(
      {
        name: "pg_stat_get_live_tuples",
        syntax: "pg_stat_get_live_tuples(relation)",
        description: "The number of a table's rows.",
        example: ["pg_stat_get_live_tuples('pg_tables')", "0"],
      },
      ({ rows }) => rows,
    ),
    sizeOf(
      {
        name: "pg_indexes_size",
        aliases: ["pg_stat_get_numscans", "pg_stat_get_dead_tuples"],
        syntax: "pg_indexes_size(relation)",
        description: "0, because Hunch keeps no indexes, no counts of scans and no dead rows.",
        example: ["pg_indexes_size('pg_class')", "0"],
      },
      () => 0,
    ),
    consulting(
      {
        name: "pg_database_size",
        aliases: ["pg_tablespace_size"],
        syntax: "pg_database_size(database)",
        description: "The bytes of memory that all tables take.",
        example: ["pg_database_size('hunch') >= 0", "t"],
      },
      (catalog) => [...catalog.sizes().values()].reduce((sum, { bytes }) => sum + bytes, 0),
      (bytes) => [{ parameters: [STRING], result: BIGINT, apply: () => bytes }],
    ),
    scalar({
      name: "pg_size_pretty",
      syntax: "pg_size_pretty(bytes)",
      description: "A size in the unit that suits it.",
      example: ["pg_size_pretty(123456789)", "118 MB"],
      resolve: overloads<ScalarOverload>({
        parameters: [BIGINT],
        result: STRING,
        apply: (bytes: number | bigint) => prettySize(Number(bytes)),
      }),
    }),
  ],
};
