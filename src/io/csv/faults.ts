import { isUtf8 } from "node:buffer";
import { SqlError, SqlState } from "../../columns/errors.ts";
import { CUT_SHORT, OPEN_QUOTE } from "../../kernels/assembly/csv/protocol.ts";
import type { TaskContext } from "../../runtime/task.ts";
import { type DataFile, readInto } from "../data-file.ts";
import type { Dialect, Workspace } from "./workspace.ts";

export const LONGEST_RECORD_BYTES = 128 << 20;
const BLOCK_BYTES = 1 << 20;
const LINE_FEED = 0x0a;
const RETURN = 0x0d;

/** Something wrong at a byte of the file. Finding its line takes a pass, so that is left for last. */
export interface Fault {
  readonly offset: number;
  readonly code: string;
  readonly message: string;
  readonly hint?: string;
}

export function lineAt(file: DataFile, offset: number, context: Pick<TaskContext, "checkCancelled">): number {
  const buffer = new Uint8Array(Math.min(offset, BLOCK_BYTES));
  let line = 1;
  let previous = 0;
  for (let start = 0; start < offset; start += BLOCK_BYTES) {
    context.checkCancelled();
    const block = buffer.subarray(0, offset - start);
    readInto(file, start, block);
    for (let i = 0; i < block.length; previous = block[i++]) {
      if (block[i] === RETURN || (block[i] === LINE_FEED && previous !== RETURN)) line++;
    }
  }
  return line;
}

export function errorOf(fault: Fault, file: DataFile, context: Pick<TaskContext, "checkCancelled">): SqlError {
  const place = `file "${file.name}", line ${lineAt(file, fault.offset, context)}`;
  return new SqlError(fault.code, `${place}: ${fault.message}`, { hint: fault.hint });
}

/** Whether a scan stopped only because the window ended before the record did. */
export function needsMoreInput(status: number, workspace: Workspace): boolean {
  return status === CUT_SHORT || (status === OPEN_QUOTE && !workspace.endsFile);
}

const NO_QUOTING_HINT = "If quotes are ordinary characters in this file, set the option quote to ''.";
export const BACKSLASH_HINT = "If a backslash escapes quotes in this file, set the option escape to it.";
export const MODE_HINT = "The option mode can be 'DROPMALFORMED' or 'PERMISSIVE'.";

type Names = readonly (string | null)[];

const columnAt = (names: Names, index: number): string =>
  names[index] ? `column "${names[index]}"` : `field ${index + 1}`;

/** Describes why the latest scan stopped inside a record. */
export function scanFault(status: number, workspace: Workspace, dialect: Dialect, names: Names = []): Fault {
  const { position, faultyField } = workspace.kernels;
  const offset = workspace.offsetOf(position.value);
  const limit = `${LONGEST_RECORD_BYTES >> 20} MB`;
  if (status === CUT_SHORT) {
    return { offset, code: SqlState.programLimitExceeded, message: `the record is longer than ${limit}` };
  }
  const [problem, advice] =
    status === OPEN_QUOTE
      ? [`a quote is ${workspace.endsFile ? "never closed" : `not closed within ${limit}`}`, NO_QUOTING_HINT]
      : ["a quoted field goes on after its closing quote", `Double each quote inside quotes. ${NO_QUOTING_HINT}`];
  const hint =
    dialect.escape === "" && workspace.kernels.suggestsBackslashes() ? BACKSLASH_HINT : `${advice} ${MODE_HINT}`;
  return {
    offset,
    code: SqlState.badFileFormat,
    message: `${problem}, in ${columnAt(names, faultyField.value - 1)}`,
    hint,
  };
}

export const showSeparator = (separator: string): string => JSON.stringify(separator).slice(1, -1);

export function raggedFault(offset: number, found: number, names: Names, separator: string): Fault {
  const where =
    found < names.length ? `${columnAt(names, found)} is missing` : `more follows ${columnAt(names, names.length - 1)}`;
  const message = `expected ${names.length} field${names.length === 1 ? "" : "s"}, but found ${found}: ${where}`;
  const hint = [
    `The separator is '${showSeparator(separator)}'; the option sep sets another. A field that holds it needs quotes.`,
    ...(names.length === 1 && separator === "," ? ["If commas mark decimals, set the option decimal to ','."] : []),
    "The options skip and skip_footer leave out lines above and below the table, and comment those within.",
    MODE_HINT,
  ].join(" ");
  return { offset, code: SqlState.badFileFormat, message, hint };
}

/** Checks the input between two addresses, both at the start of a record. */
export function encodingFault(workspace: Workspace, start: number, end: number): Fault | undefined {
  const { bytes } = workspace;
  if (isUtf8(bytes.subarray(start, end))) return undefined;
  // Decoding replaces what is invalid, so the first difference after a round trip is in the faulty character.
  const decoded = Buffer.from(bytes.toString("utf8", start, end));
  let at = start;
  while (at < end && bytes[at] === decoded[at - start]) at++;
  return {
    offset: workspace.offsetOf(at),
    code: SqlState.characterNotInRepertoire,
    message: "the text is not valid UTF-8",
    hint: "Mend the character. If the whole file is in another encoding, name it with the option encoding.",
  };
}
