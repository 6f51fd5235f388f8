import { SqlError } from "../../columns/errors.ts";
import { CompressionError } from "../compression/index.ts";
import { damagedError } from "../data-file.ts";

/** A break of the format's rules, found by code that does not know which file it is reading. */
export class Damage extends Error {}

export function ensure(condition: unknown, fault: string): asserts condition {
  if (!condition) throw new Damage(fault);
}

/** Runs `action`, and has its errors name the file, and the column if there is one. */
export function naming<T>(name: string, column: string | null, action: () => T): T {
  try {
    return action();
  } catch (error) {
    const place = column === null ? "" : `, in column "${column}"`;
    if (error instanceof Damage || error instanceof CompressionError)
      throw damagedError({ name }, "Arrow", error.message + place);
    if (!(error instanceof SqlError) || !/^(0A|22|54)/.test(error.code) || error.message.includes(`"${name}"`))
      throw error;
    throw new SqlError(error.code, `file "${name}": ${error.message}${place}`, error);
  }
}
