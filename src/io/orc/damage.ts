import { SqlError, SqlState } from "../../columns/errors.ts";
import { type DataFile, damagedError } from "../data-file.ts";

/** Bytes that break the rules of the format. `naming` turns it into an error for the user. */
export class Damage extends Error {}

/** Sound bytes whose values we cannot hold. */
export class Unreadable extends SqlError {}

export function check(isSound: boolean, fault: string): asserts isSound {
  if (!isSound) throw new Damage(fault);
}

/** Runs `action`, and adds the names of the file and the column to what it finds wrong with them. */
export function naming<T>(file: DataFile, column: string | undefined, action: () => T): T {
  try {
    return action();
  } catch (error) {
    if (!(error instanceof Damage || error instanceof Unreadable)) throw error;
    const fault = column === undefined ? error.message : `in column "${column}", ${error.message}`;
    if (error instanceof Damage) throw damagedError(file, "ORC", fault);
    throw new SqlError(error.code, `file "${file.name}" cannot be read: ${fault}`, { hint: error.hint });
  }
}

export const notSupported = (feature: string, hint?: string): Unreadable =>
  new Unreadable(SqlState.featureNotSupported, `${feature} is not supported`, { hint });
