import { SqlError, SqlState } from "../../columns/errors.ts";
import { CompressionError } from "../compression/index.ts";
import { type DataFile, damagedError } from "../data-file.ts";

/** Bytes that break the rules of the format, found by code that does not know whose they are. */
export class Damage extends Error {}

/** Valid Parquet that we cannot read. The message completes "it uses ...". */
export class Unreadable extends Error {
  readonly code: string;

  constructor(feature: string, code: string = SqlState.featureNotSupported) {
    super(feature);
    this.code = code;
  }
}

/** Runs `action`, and gives its faults the name of the file and, if there is one, of the column. */
export function naming<T>(file: DataFile, column: string | undefined, action: () => T): T {
  try {
    return action();
  } catch (error) {
    if (error instanceof Damage || error instanceof CompressionError)
      throw damagedError(
        file,
        "Parquet",
        column === undefined ? error.message : `in column "${column}", ${error.message}`,
      );
    if (!(error instanceof Unreadable)) throw error;
    const subject = `${column === undefined ? "" : `column "${column}" of `}file "${file.name}"`;
    throw new SqlError(error.code, `${subject} uses ${error.message}, which is not supported`, {
      hint: column === undefined ? undefined : "The other columns can be read.",
    });
  }
}
