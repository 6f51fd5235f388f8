import { DEFAULT_SCHEMA, keyOf, namespaceOf } from "../../catalog/catalog.ts";
import type { Entry } from "../../catalog/entries.ts";
import { SqlError, SqlState, unsupported } from "../../columns/errors.ts";
import { nameText } from "../../parser/ast.ts";
import type { StatementOf } from "../../parser/statement-ast.ts";
import { findEntry, requireEntry } from "../lookup.ts";
import { done, type StatementResult } from "../result.ts";
import type { StatementContext } from "../statement-context.ts";
import { dependentViews } from "./views.ts";

/** The entries, and everything that needs one of them. */
function withDependents(entries: readonly Entry[], context: StatementContext): Set<Entry> {
  const doomed = new Set(entries);
  for (const entry of doomed) {
    const contents =
      entry.kind === "schema" ? context.transaction.all().filter((other) => other.schema === entry.name) : [];
    for (const dependent of [...contents, ...dependentViews(entry, context)]) doomed.add(dependent);
  }
  return doomed;
}

export function drop(
  { object, names, ifExists, cascade }: StatementOf<"drop">,
  context: StatementContext,
): StatementResult {
  const { transaction, searchPath, job } = context;
  if (object === "index")
    throw unsupported(
      "DROP INDEX",
      names[0][0].position,
      "A plain index is never made, and a unique one is a key of its table.",
    );
  const entries = names.flatMap((name): Entry | never[] => {
    const { position } = name[0];
    const entry = (ifExists ? findEntry : requireEntry)(transaction, namespaceOf(object), name, searchPath);
    if (!entry) job.notify({ severity: "notice", message: `${object} "${nameText(name)}" does not exist, skipping` });
    else if (entry.kind !== object) {
      throw new SqlError(SqlState.wrongObjectType, `"${entry.name}" is a ${entry.kind}, not a ${object}`, {
        position,
        hint: `Use DROP ${entry.kind.toUpperCase()}.`,
      });
    } else if (entry.kind === "schema" && entry.name === DEFAULT_SCHEMA) {
      throw new SqlError(SqlState.insufficientPrivilege, `schema "${DEFAULT_SCHEMA}" cannot be dropped`, { position });
    }
    return entry ?? [];
  });
  const doomed = withDependents(entries, context);
  const others = [...doomed]
    .filter((entry) => !entries.includes(entry))
    .map(({ kind, name }) => `${kind} "${name}"`)
    .join(", ");
  if (others && !cascade) {
    throw new SqlError(
      SqlState.dependentObjectsStillExist,
      `cannot drop ${object} "${entries[0].name}", because other objects need it: ${others}`,
      {
        hint: "Add CASCADE to drop them too.",
      },
    );
  }
  if (others) job.notify({ severity: "notice", message: `also dropping ${others}` });
  for (const entry of doomed) {
    transaction.remove(entry);
    context.cachedViews.delete(keyOf(entry));
  }
  return done(`DROP ${object.toUpperCase()}`);
}
