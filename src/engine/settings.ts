import type { SettingFact } from "../catalog/session-facts.ts";
import type { Dialect, SyntaxOptions } from "../columns/dialect.ts";
import { quoteForMessage, SqlError, SqlState } from "../columns/errors.ts";
import { didYouMean } from "../columns/suggest.ts";
import { SETTINGS, type SettingDeclaration } from "./setting-declarations.ts";

const byName = new Map(
  SETTINGS.flatMap((setting) =>
    [setting.name, ...(setting.aliases ?? [])].map((name) => [name.toLowerCase(), setting]),
  ),
);

export function isKnownSetting(name: string): boolean {
  return byName.has(name.toLowerCase());
}

export function findSetting(name: string): SettingDeclaration {
  const setting = byName.get(name.toLowerCase());
  if (setting) return setting;
  const hint =
    didYouMean(
      name,
      SETTINGS.map((known) => known.name),
    ) ?? "SHOW ALL lists the settings.";
  throw new SqlError(SqlState.undefinedObject, `there is no setting "${name}"`, { hint });
}

/** An immutable set of values, so that a transaction can put the old ones back. */
export class Settings {
  private readonly values: ReadonlyMap<string, string>;

  constructor(values: ReadonlyMap<string, string> = new Map()) {
    this.values = values;
  }

  get(name: string): string {
    const setting = findSetting(name);
    return this.values.get(setting.name) ?? (setting.follows ? this.get(setting.follows) : setting.default);
  }

  with(name: string, given: string): Settings {
    const setting = findSetting(name);
    if (!setting.normalize)
      throw new SqlError(SqlState.cantChangeSetting, `the setting "${setting.name}" cannot be changed`);
    const value = setting.normalize(given);
    if (value !== undefined) return new Settings(new Map(this.values).set(setting.name, value));
    throw new SqlError(
      SqlState.invalidParameterValue,
      `"${setting.name}" must be ${setting.accepts}, not ${quoteForMessage(given)}`,
    );
  }

  /** For the values that tell who the session is, which no statement can change. */
  withFixed(values: Readonly<Record<string, string>>): Settings {
    return new Settings(new Map([...this.values, ...Object.entries(values)]));
  }

  facts(initial: Settings): SettingFact[] {
    return SETTINGS.map(({ name, description, default: defaultValue, normalize }) => {
      return {
        name,
        description,
        value: this.get(name),
        defaultValue,
        resetValue: initial.get(name),
        isFixed: !normalize,
      };
    });
  }

  get syntax(): SyntaxOptions {
    return {
      dialect: this.get("dialect") as Dialect,
      doubleQuotedIdentifiers: this.get("spark.sql.ansi.doubleQuotedIdentifiers") === "true",
      standardConformingStrings: this.get("standard_conforming_strings") === "on",
    };
  }

  get searchPath(): string[] {
    return this.get("search_path")
      .split(",")
      .map((schema) => schema.trim().replace(/^"(.*)"$/, "$1"));
  }
}
