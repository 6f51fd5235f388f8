import type { Notice, SqlError } from "../../src/columns/errors.ts";
import { displayWidths, printable } from "./terminal-text.ts";

/** How many characters of a long line are shown on each side of an error. */
const CONTEXT = 50;

/** Some SQL, and the file it came from, if any. */
export interface Script {
  text: string;
  path?: string;
}

function labelled(label: string, text: string | undefined): string {
  return text ? `${label}: ${text.split("\n").map(printable).join("\n")}\n` : "";
}

/** The line that holds the error, and a caret under the place. */
async function pointAt({ text, path }: Script, errorPosition: number): Promise<string> {
  // Input that stops too soon is blamed at its very end, which is often a blank line.
  const position = Math.min(errorPosition, text.trimEnd().length);
  const linesBefore = text.slice(0, position).split(/\r\n|\r|\n/);
  const before = [...linesBefore[linesBefore.length - 1]];
  const after = [...text.slice(position).split(/[\r\n]/, 1)[0]];
  const show = (characters: string[]): string => printable(characters.join("").replaceAll("\t", " "));
  const place = path === undefined ? `LINE ${linesBefore.length}` : `${printable(path)}:${linesBefore.length}`;
  const left = `${place}: ${before.length > CONTEXT ? "..." : ""}${show(before.slice(-CONTEXT))}`;
  const right = `${show(after.slice(0, CONTEXT))}${after.length > CONTEXT ? "..." : ""}`;
  const [indent] = await displayWidths([left]);
  return `${left}${right}\n${" ".repeat(indent)}^\n`;
}

export async function describeError(error: SqlError, script: Script): Promise<string> {
  const { code, message, position, detail, hint } = error;
  const place = position === undefined ? "" : await pointAt(script, position);
  return labelled(`ERROR ${code}`, message) + place + labelled("DETAIL", detail) + labelled("HINT", hint);
}

export function describeNotice({ severity, message, hint }: Notice): string {
  return labelled(severity.toUpperCase(), message) + labelled("HINT", hint);
}

export function storageNote(dataDir: string | undefined): string {
  if (dataDir !== undefined) return `Tables and models are kept in ${dataDir}.`;
  return "Tables and models live in memory and are lost on exit. --data-dir keeps them.";
}
