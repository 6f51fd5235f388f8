import type { FileSource } from "../../catalog/entries.ts";
import { atPosition, SqlError, SqlState } from "../../columns/errors.ts";
import type { FileField, FileRun, FileTable } from "../../columns/file-table.ts";
import { type GivenOption, optionKey } from "../../columns/options.ts";
import { didYouMean } from "../../columns/suggest.ts";
import {
  childTypes,
  type DataType,
  DOUBLE,
  type Field,
  isFloat,
  isNested,
  isNumeric,
  MAX_DECIMAL_PRECISION,
  STRING,
  sameType,
  TIMESTAMP,
  typeName,
} from "../../columns/types.ts";
import { asDecimal, commonType } from "../../functions/coercion.ts";
import type { SourceClause } from "../../parser/statement-ast.ts";
import { castTo } from "../build-expressions.ts";
import { assign, project, scan, unionAll } from "../build-plans.ts";
import { type Column, columnRef, type Expr, literal } from "../plan/expression.ts";
import type { Output } from "../plan/logical.ts";
import type { Environment } from "./environment.ts";
import { bindOption } from "./literals.ts";
import type { TableFunction } from "./table-arguments.ts";

export const FILE_FORMATS = ["csv", "tsv", "json", "parquet", "orc", "arrow"];

/** The type that holds the values of both without loss, if there is one. */
function widerType(a: DataType, b: DataType): DataType | null {
  if (a.kind === "null" || b.kind === "null" || sameType(a, b)) return commonType(a, b);
  if (isNested(a) || isNested(b)) {
    const names = (type: DataType): string =>
      type.kind === "struct" ? type.fields.map(({ name }) => name.toLowerCase()).join() : "";
    const fits =
      a.kind === b.kind &&
      names(a) === names(b) &&
      childTypes(a).every((child, i) => widerType(child, childTypes(b)[i]));
    return fits ? commonType(a, b) : null;
  }
  const kinds = [a.kind, b.kind];
  if (isNumeric(a) && isNumeric(b)) {
    const [x, y] = [a, b].map((type) => (isFloat(type) ? undefined : asDecimal(type)));
    if (!x || !y) return kinds.includes("bigint") || kinds.includes("decimal") ? null : DOUBLE;
    return Math.max(x.precision - x.scale, y.precision - y.scale) + Math.max(x.scale, y.scale) <= MAX_DECIMAL_PRECISION
      ? commonType(a, b)
      : null;
  }
  if (a.kind === "string" && b.kind === "string") return STRING;
  return kinds.includes("date") && kinds.includes("timestamp") ? TIMESTAMP : null;
}

/** The columns of all the files, in the order in which they first appear. */
export function fieldsOfFiles({ runs }: FileTable, path: string): FileField[] {
  const merged = new Map<string, FileField>();
  for (const field of runs.flatMap(({ fields }) => fields)) {
    const earlier = merged.get(field.name.toLowerCase()) ?? field;
    const type = widerType(earlier.type, field.type);
    if (!type) {
      const message = `column "${field.name}" is ${typeName(earlier.type)} in some files of "${path}", and ${typeName(field.type)} in others`;
      throw new SqlError(SqlState.datatypeMismatch, message, {
        hint: "Declare the columns, as in CREATE VIEW v (name type, ...) USING ...",
      });
    }
    merged.set(field.name.toLowerCase(), { ...earlier, type });
  }
  return [...merged.values()];
}

function scanRun(run: FileRun, wanted: readonly Field[], path: string, position: number, env: Environment): Output {
  const { plan: stored, columns } = scan(path, {
    fields: run.fields.map(({ name, type }) => ({ name, type })),
    groups: "groups" in run ? run.groups : [],
  });
  const plan = "parts" in run ? { ...stored, parts: run.parts } : stored;
  const byName = new Map(columns.map((column) => [column.name.toLowerCase(), column]));
  const found = wanted.map(({ name }) => byName.get(name.toLowerCase()));
  if (
    found.every(
      (column, i): column is Column => column?.name === wanted[i].name && sameType(column.type, wanted[i].type),
    )
  )
    return { plan, columns: found };
  const columnFor = ({ type }: Field, i: number): Expr =>
    found[i] ? castTo(columnRef(found[i]), type, env.context, position) : literal(null, type);
  return project(
    plan,
    wanted.map((field, i) => assign(field.name, columnFor(field, i))),
  );
}

function checkDeclared({ fields = [], path }: FileSource, { runs }: FileTable): void {
  const names = new Set(runs.flatMap((run) => run.fields.map(({ name }) => name.toLowerCase())));
  const missing = fields.find(({ name }) => !names.has(name.toLowerCase()));
  if (missing) {
    const hint = didYouMean(missing.name, [...names], "columns");
    throw new SqlError(SqlState.undefinedColumn, `"${path}" has no column "${missing.name}"`, { hint });
  }
}

/** Columns are matched by name, and one that a file lacks is NULL in its rows. */
export function scanFile(source: FileSource, position: number, env: Environment): Output {
  return atPosition(position, () => {
    const table = env.binder.resolver.file(source, env);
    checkDeclared(source, table);
    const wanted = source.fields ?? fieldsOfFiles(table, source.path);
    return unionAll(table.runs.map((run) => scanRun(run, wanted, source.path, position, env)));
  });
}

function sourceOf(format: string, given: readonly GivenOption[], position: number): FileSource {
  const paths = given.filter((option) => optionKey(option.name) === "path");
  if (paths.length === 1)
    return { format, path: String(paths[0].value), options: given.filter((option) => option !== paths[0]) };
  throw new SqlError(SqlState.invalidParameterValue, `USING ${format} needs one path`, {
    position,
    hint: `Write OPTIONS (path 'data.${format}').`,
  });
}

export function bindFileSource(
  { format, options }: SourceClause,
  fields: readonly Field[],
  env: Environment,
): FileSource {
  const source = sourceOf(
    format.name.toLowerCase(),
    options.map(({ name, value }) => bindOption(name, value, env)),
    format.position,
  );
  return fields.length > 0 ? { ...source, fields } : source;
}

export function fileReader(format: string): TableFunction {
  return {
    syntax: `read_${format}('path' [, option => value, ...])`,
    positional: [1, 1],
    named: "any",
    bind(args, env) {
      const { position } = args.positional[0];
      const given = [
        { name: { name: "path", quote: "", position } as const, value: args.expression(0) },
        ...args.named,
      ];
      return scanFile(
        sourceOf(
          format,
          given.map(({ name, value }) => bindOption(name, value, env)),
          position,
        ),
        position,
        env,
      );
    },
  };
}
