import { atPosition } from "../../columns/errors.ts";
import type { StatementOf } from "../../parser/statement-ast.ts";
import { requireSchema } from "../lookup.ts";
import { done, listing, type StatementResult } from "../result.ts";
import type { SessionState } from "../session-state.ts";
import { SETTINGS } from "../setting-declarations.ts";
import { findSetting, isKnownSetting } from "../settings.ts";
import type { SessionContext } from "./session.ts";

/** Pasted scripts often start by tuning a cluster. */
const FOREIGN_SETTING = /^(spark|hive|mapred|mapreduce|tez)\./i;

/** A null value is the one that the session began with. */
export function changeSetting(state: SessionState, name: string, value: string | null, isLocal: boolean): void {
  const scope = isLocal || findSetting(name).follows ? "transaction" : "session";
  state.changeSettings((settings) => settings.with(name, value ?? state.initialSettings.get(name)), scope);
}

export function set(
  { name: { name, position }, value, local }: StatementOf<"set">,
  context: SessionContext,
): StatementResult {
  if (!isKnownSetting(name) && FOREIGN_SETTING.test(name))
    context.job.notify({ severity: "warning", message: `the setting "${name}" has no effect here` });
  else atPosition(position, () => changeSetting(context.state, name, value, local));
  return done("SET");
}

export function reset({ name }: StatementOf<"reset">, { state }: SessionContext): StatementResult {
  if (name) atPosition(name.position, () => changeSetting(state, name.name, null, false));
  else state.changeSettings(() => state.initialSettings, "session");
  return done("RESET");
}

export function show({ name }: StatementOf<"show">, { state: { settings } }: SessionContext): StatementResult {
  if (!name) {
    const rows = SETTINGS.map((each) => [each.name, settings.get(each.name), each.description]);
    return listing("SHOW", ["name", "setting", "description"], rows);
  }
  const setting = atPosition(name.position, () => findSetting(name.name));
  return listing("SHOW", [setting.name], [[settings.get(setting.name)]]);
}

export function use({ schema }: StatementOf<"use">, { state }: SessionContext): StatementResult {
  changeSetting(state, "search_path", requireSchema(state.transaction, schema).name, false);
  return done("USE");
}
