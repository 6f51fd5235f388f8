import type { UserEntry } from "../../catalog/entries.ts";
import { SqlError, SqlState } from "../../columns/errors.ts";
import { STRING, sameName } from "../../columns/types.ts";
import type { SettingChange, StatementOf, UserAttributes } from "../../parser/statement-ast.ts";
import { bindConstant } from "../../planner/bind/literals.ts";
import { verifierOf } from "../passwords.ts";
import { done, type StatementResult, withoutPosition } from "../result.ts";
import { findSetting, Settings } from "../settings.ts";
import type { StatementContext } from "../statement-context.ts";
import { findUser, hasAdmin } from "../users.ts";

// No error here has a position, because clients print the line that it points into, and that may hold a password.

function requireUser(name: string, { transaction }: StatementContext): UserEntry {
  const user = findUser(transaction, name);
  if (user) return user;
  throw new SqlError(SqlState.undefinedObject, `user "${name}" does not exist`, { hint: "CREATE USER makes one." });
}

/** From the first user on, everyone must log in, so there must always be someone who can and may do everything. */
function checkAdminRemains({ transaction }: StatementContext): void {
  if (hasAdmin(transaction)) return;
  throw new SqlError(SqlState.objectNotInPrerequisiteState, "there must be an admin with a password", {
    hint: "First make one: CREATE USER name PASSWORD '...' ADMIN.",
  });
}

async function withAttributes(
  user: UserEntry,
  { isAdmin = user.isAdmin, password }: UserAttributes,
  context: StatementContext,
): Promise<UserEntry> {
  if (!password) return { ...user, isAdmin };
  const text = await context
    .bind((env) => bindConstant(password, STRING, "a password", env))
    .catch((error) => Promise.reject(withoutPosition(error)));
  return { ...user, isAdmin, verifier: text === null ? null : await verifierOf(text as string) };
}

function withSetting(user: UserEntry, change: SettingChange): UserEntry {
  if (!change.name) return { ...user, settings: {} };
  const { name } = findSetting(change.name.name);
  const { [name]: _, ...others } = user.settings;
  if (change.kind === "reset") return { ...user, settings: others };
  return { ...user, settings: { ...others, [name]: new Settings().with(name, change.value).get(name) } };
}

export async function createUser(
  statement: StatementOf<"createUser">,
  context: StatementContext,
): Promise<StatementResult> {
  const { name, ifNotExists } = statement;
  const { transaction, job } = context;
  if (findUser(transaction, name)) {
    const message = `user "${name}" already exists`;
    if (!ifNotExists) throw new SqlError(SqlState.duplicateObject, message);
    job.notify({ severity: "notice", message: `${message}, skipping` });
  } else {
    const blank: UserEntry = { kind: "user", schema: "", name, isAdmin: false, verifier: null, settings: {} };
    transaction.put(await withAttributes(blank, statement, context));
    checkAdminRemains(context);
  }
  return done("CREATE ROLE");
}

export async function alterUser(
  statement: StatementOf<"alterUser">,
  context: StatementContext,
): Promise<StatementResult> {
  const user = requireUser(statement.name ?? context.facts.user, context);
  const { setting } = statement;
  context.transaction.put(setting ? withSetting(user, setting) : await withAttributes(user, statement, context));
  checkAdminRemains(context);
  return done("ALTER ROLE");
}

export function dropUser({ names, ifExists }: StatementOf<"dropUser">, context: StatementContext): StatementResult {
  const { transaction, job, facts } = context;
  for (const name of names) {
    if (ifExists && !findUser(transaction, name)) {
      job.notify({ severity: "notice", message: `user "${name}" does not exist, skipping` });
      continue;
    }
    const user = requireUser(name, context);
    if (sameName(user.name, facts.user))
      throw new SqlError(SqlState.objectNotInPrerequisiteState, "the current user cannot be dropped");
    transaction.remove(user);
    checkAdminRemains(context);
  }
  return done("DROP ROLE");
}
