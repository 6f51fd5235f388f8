import { isSystemSchema } from "../catalog/system/system-catalog.ts";
import { SqlError } from "../columns/errors.ts";
import { sameName } from "../columns/types.ts";
import type { CommonTable, Name } from "../parser/ast.ts";
import { tokenize } from "../parser/lexer.ts";
import { parseStatementAt } from "../parser/parse.ts";
import type { Statement } from "../parser/statement-ast.ts";
import { systemRelationNamed } from "./lookup.ts";
import type { Settings } from "./settings.ts";

export interface ReadStatement {
  readonly statement: Statement;
  /** The session's settings, as far as they apply to this statement. */
  readonly settings: Settings;
  readonly end: number;
}

const SYSTEM_NAME = /pg_|information_schema/i;

function read(sql: string, start: number, settings: Settings): ReadStatement {
  return { ...parseStatementAt(sql, start, settings.syntax), settings };
}

/** Gives the error in place of throwing it, if the mistake is the statement's. */
function attempt<T>(action: () => T): T | SqlError {
  try {
    return action();
  } catch (error) {
    if (error instanceof SqlError) return error;
    throw error;
  }
}

/** The names in the statement's FROM clauses, but for those that its WITH clauses give. */
function relationsRead(statement: Statement): Name[] {
  const names: Name[] = [];
  const common: CommonTable[] = [];
  const waiting: object[] = [statement];
  for (let node = waiting.pop(); node; node = waiting.pop()) {
    if ("kind" in node && node.kind === "table" && "name" in node) names.push(node.name as Name);
    if ("commonTables" in node && Array.isArray(node.commonTables)) common.push(...node.commonTables);
    for (const part of Object.values(node)) if (typeof part === "object" && part !== null) waiting.push(part);
  }
  return names.filter((name) => name.length > 1 || !common.some((table) => sameName(table.name.name, name[0].name)));
}

function usesSystemSchemas({ statement, settings }: ReadStatement, sql: string, start: number): boolean {
  if (relationsRead(statement).some((name) => systemRelationNamed(name, settings.searchPath))) return true;
  const tokens = tokenize(sql, start, settings.syntax);
  const qualifiesCall = (i: number): boolean => tokens[i + 1]?.key === "." && tokens[i + 3]?.key === "(";
  return tokens.some(({ value }, i) => qualifiesCall(i) && isSystemSchema(value));
}

/** A statement that reads pg_catalog or information_schema comes from a Postgres client, and is read as postgres. */
export function readStatementAt(sql: string, start: number, settings: Settings): ReadStatement {
  const { dialect, doubleQuotedIdentifiers } = settings.syntax;
  if (dialect === "postgres" && doubleQuotedIdentifiers) return read(sql, start, settings);
  const asSet = attempt(() => read(sql, start, settings));
  const text = sql.slice(start, asSet instanceof SqlError ? undefined : asSet.end);
  if (SYSTEM_NAME.test(text) || SYSTEM_NAME.test(settings.get("search_path"))) {
    const postgres = settings.with("dialect", "postgres").with("spark.sql.ansi.doubleQuotedIdentifiers", "true");
    const asPostgres = attempt(() => read(sql, start, postgres));
    if (!(asPostgres instanceof SqlError) && usesSystemSchemas(asPostgres, sql, start)) return asPostgres;
  }
  if (asSet instanceof SqlError) throw asSet;
  return asSet;
}
