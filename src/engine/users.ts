import { catalogKey } from "../catalog/catalog.ts";
import type { Entry, UserEntry } from "../catalog/entries.ts";
import { SqlError, SqlState } from "../columns/errors.ts";

/** The admin that HUNCH_PASSWORD makes, and the name of a session inside the process. */
export const DEFAULT_USER = "hunch";

interface Entries {
  get(key: string): Entry | undefined;
  all(): Entry[];
}

export function findUser(catalog: Entries, name: string): UserEntry | undefined {
  return catalog.get(catalogKey("user", { schema: "", name })) as UserEntry | undefined;
}

export const usersOf = (catalog: Entries): UserEntry[] => catalog.all().filter((entry) => entry.kind === "user");

export const hasAdmin = (catalog: Entries): boolean =>
  usersOf(catalog).some(({ isAdmin, verifier }) => isAdmin && verifier !== null);

export function permissionDenied(user: string, action: string): SqlError {
  return new SqlError(SqlState.insufficientPrivilege, `permission denied: user "${user}" may not ${action}`, {
    hint: "A read-only user may query and score. An admin can change that with ALTER USER ... ADMIN.",
  });
}
