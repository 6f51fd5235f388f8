import { atPosition, type Notice } from "../../columns/errors.ts";
import type { StatementOf } from "../../parser/statement-ast.ts";
import { requireSchema } from "../lookup.ts";
import { done, listing, type StatementResult } from "../result.ts";
import type { SessionState } from "../session-state.ts";
import { findSetting, isKnownSetting, SETTINGS } from "../settings.ts";
import type { SessionStatement } from "./handlers.ts";

type Notify = (notice: Notice) => void;

/** Pasted scripts often start by tuning a cluster. */
const FOREIGN_SETTING = /^(spark|hive|mapred|mapreduce|tez)\./i;

function set(
  { name: { name, position }, value, local }: StatementOf<"set">,
  state: SessionState,
  notify: Notify,
): StatementResult {
  if (!isKnownSetting(name) && FOREIGN_SETTING.test(name))
    notify({ severity: "warning", message: `the setting "${name}" has no effect here` });
  else
    atPosition(position, () =>
      state.changeSettings((settings) => settings.with(name, value), local ? "transaction" : "session"),
    );
  return done("SET");
}

function reset({ name }: StatementOf<"reset">, state: SessionState): StatementResult {
  const initial = state.initialSettings;
  atPosition(name?.position, () =>
    state.changeSettings((settings) => (name ? settings.with(name.name, initial.get(name.name)) : initial), "session"),
  );
  return done("RESET");
}

function show({ name }: StatementOf<"show">, { settings }: SessionState): StatementResult {
  if (!name)
    return listing(
      "SHOW",
      ["name", "setting", "description"],
      SETTINGS.map((each) => [each.name, settings.get(each.name), each.description]),
    );
  const setting = atPosition(name.position, () => findSetting(name.name));
  return listing("SHOW", [setting.name], [[settings.get(setting.name)]]);
}

function endTransaction(wantsCommit: boolean, state: SessionState, notify: Notify): StatementResult {
  if (state.status === "idle") notify({ severity: "warning", message: "there is no transaction in progress" });
  const commits = wantsCommit && state.status !== "failed";
  if (commits) state.commit();
  else state.rollback();
  return done(commits ? "COMMIT" : "ROLLBACK");
}

export function runSessionStatement(statement: SessionStatement, state: SessionState, notify: Notify): StatementResult {
  if (statement.kind === "commit" || statement.kind === "rollback")
    return endTransaction(statement.kind === "commit", state, notify);
  state.checkNotFailed();
  switch (statement.kind) {
    case "begin":
      if (state.status === "open")
        notify({ severity: "warning", message: "there is already a transaction in progress" });
      else state.begin(statement.readOnly);
      return done("BEGIN");
    case "set":
      return set(statement, state, notify);
    case "reset":
      return reset(statement, state);
    case "show":
      return show(statement, state);
    case "use": {
      const { name } = requireSchema(state.transaction, statement.schema);
      state.changeSettings((settings) => settings.with("search_path", name), "session");
      return done("USE");
    }
  }
}
