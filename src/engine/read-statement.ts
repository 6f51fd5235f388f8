import { parseStatementAt } from "../parser/parse.ts";
import type { Statement } from "../parser/statement-ast.ts";
import type { Settings } from "./settings.ts";

export interface ReadStatement {
  readonly statement: Statement;
  /** The session's settings, as far as they apply to this statement. */
  readonly settings: Settings;
  readonly end: number;
}

export function readStatementAt(sql: string, start: number, settings: Settings): ReadStatement {
  return { ...parseStatementAt(sql, start, settings.syntax), settings };
}
