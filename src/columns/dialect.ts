export const DIALECTS = ["hive", "postgres"] as const;

/** Decides only what would otherwise differ silently. Both syntaxes are always accepted. */
export type Dialect = (typeof DIALECTS)[number];

/** The settings that change how text is read. Stored SQL keeps those it was written under. */
export interface SyntaxOptions {
  dialect: Dialect;
  /** Off: every "…" is a string. */
  doubleQuotedIdentifiers: boolean;
  /** Off: a backslash in '…' starts one of Hive's escapes. */
  standardConformingStrings: boolean;
}
