// Hive's partitions: a folder named `year=2024` gives the files in it a column.
import { daysFromCivil, isValidDate } from "../columns/calendar.ts";
import { SqlError, SqlState } from "../columns/errors.ts";
import type { FileField } from "../columns/file-table.ts";
import { BIGINT, DATE, type DataType, type Field, INT, STRING, sameName } from "../columns/types.ts";
import { toExact, type Value } from "../columns/value.ts";
import type { FoundFile } from "./listing.ts";

const NULL_NAME = "__HIVE_DEFAULT_PARTITION__";

function unescaped(text: string): string {
  return text.replace(/(%[\da-f]{2})+/gi, (run) => Buffer.from(run.replaceAll("%", ""), "hex").toString());
}

/** Leaves nothing that a path or a glob would read as more than a name. */
function escaped(text: string): string {
  const isPlain = (character: string): boolean => character >= " " && !"\"#%'*/:=?\\\x7f{}[]^<>|".includes(character);
  const code = (character: string): string => `%${character.charCodeAt(0).toString(16).toUpperCase().padStart(2, "0")}`;
  return [...text].map((character) => (isPlain(character) ? character : code(character))).join("");
}

/** `text` is null for NULL. */
export function partitionFolder(name: string, text: string | null): string {
  if (text === NULL_NAME)
    throw new SqlError(SqlState.invalidParameterValue, `the value ${NULL_NAME} of "${name}" would be read as NULL`);
  return `${escaped(name).replace(/^\./, "%2E")}=${text === null ? NULL_NAME : escaped(text)}`;
}

function readInteger(text: string, bits: number): Value | undefined {
  const value = /^(0|-?[1-9]\d{0,18})$/.test(text) ? BigInt(text) : undefined;
  return value !== undefined && BigInt.asIntN(bits, value) === value ? toExact(value) : undefined;
}

function readDate(text: string): Value | undefined {
  const [year, month, day] = /^(\d{4})-(\d\d)-(\d\d)$/.exec(text)?.slice(1).map(Number) ?? [];
  return year !== undefined && isValidDate(year, month, day) ? daysFromCivil(year, month, day) : undefined;
}

/** As in a CSV file, a leading zero keeps a column text. */
const READINGS: [DataType, (text: string) => Value | undefined][] = [
  [INT, (text) => readInteger(text, 32)],
  [BIGINT, (text) => readInteger(text, 64)],
  [DATE, readDate],
];

export interface Partitions {
  readonly fields: readonly FileField[];
  /** For each file, a value for each field. */
  readonly values: readonly (readonly Value[])[];
}

/** A `declared` column is left as text, to be cast. */
export function partitionsOf(found: readonly FoundFile[], declared: readonly Field[] = []): Partitions {
  const columns = new Map<string, { name: string; texts: (string | null)[] }>();
  for (const [index, { folders }] of found.entries()) {
    for (const [, key, text] of folders.map((folder) => /^([^=]+)=(.*)$/s.exec(folder) ?? [])) {
      if (key === undefined) continue;
      const name = unescaped(key);
      const column = columns.get(name.toLowerCase()) ?? { name, texts: found.map(() => null) };
      column.texts[index] = text === NULL_NAME ? null : unescaped(text);
      columns.set(name.toLowerCase(), column);
    }
  }
  const typed = [...columns.values()].map(({ name, texts }) => {
    const isInferred = texts.some((text) => text !== null) && !declared.some((field) => sameName(field.name, name));
    const fitting = READINGS.find(
      ([, read]) => isInferred && texts.every((text) => text === null || read(text) !== undefined),
    );
    const [type, read] = fitting ?? [STRING, String];
    return {
      field: { name, type, comment: "from folder names" },
      values: texts.map((text) => (text === null ? null : (read(text) as Value))),
    };
  });
  return { fields: typed.map(({ field }) => field), values: found.map((_, i) => typed.map(({ values }) => values[i])) };
}
