export const DIALECTS = ["hive", "postgres"] as const;

/** Decides only what would otherwise differ silently. Both syntaxes are always accepted. */
export type Dialect = (typeof DIALECTS)[number];
