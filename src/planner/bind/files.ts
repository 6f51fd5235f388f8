import type { FileSource } from "../../catalog/entries.ts";
import { atPosition, SqlError, SqlState } from "../../columns/errors.ts";
import { type GivenOption, optionKey } from "../../columns/options.ts";
import type { Field } from "../../columns/types.ts";
import type { SourceClause } from "../../parser/statement-ast.ts";
import { scan } from "../build-plans.ts";
import type { Output } from "../plan/logical.ts";
import type { Environment } from "./environment.ts";
import { bindOption } from "./literals.ts";
import { castColumns } from "./set-operations.ts";
import type { TableFunction } from "./table-arguments.ts";

export const FILE_FORMATS = ["csv", "tsv", "json", "parquet", "orc", "arrow"];

export function scanFile(source: FileSource, position: number, env: Environment): Output {
  const read = scan(
    source.path,
    atPosition(position, () => env.binder.resolver.file(source, env)),
  );
  return source.fields
    ? castColumns(
        read,
        source.fields.map((field) => field.type),
        position,
        env,
      )
    : read;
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
