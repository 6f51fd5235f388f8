// Runs a file of SQLite's sqllogictest, taking the part of PostgreSQL.
import { createHash } from "node:crypto";
import { textFormatter } from "../../dist/src/columns/text.js";
import { withDatabase } from "./database.js";

const ENGINE_NAME = "postgresql";

function parseRecord(block, number) {
  const lines = block.split("\n").filter((line) => line !== "" && !line.startsWith("#"));
  let isSkipped = false;
  while (/^(skipif|onlyif) /.test(lines[0])) {
    const [condition, engine] = lines.shift().split(" ");
    isSkipped ||= (condition === "skipif") === (engine === ENGINE_NAME);
  }
  const [kind, ...parameters] = (lines.shift() ?? "").trim().split(/\s+/);
  const divider = lines.indexOf("----");
  const sql = (divider < 0 ? lines : lines.slice(0, divider)).join("\n");
  return { number, isSkipped, kind, parameters, sql, expected: divider < 0 ? null : lines.slice(divider + 1) };
}

function parseRecords(text) {
  const blocks = text.replaceAll("\r\n", "\n").split(/\n{2,}/);
  return blocks.map((block, index) => parseRecord(block, index + 1));
}

/** The original reads a column of type I as a C int: the whole part of a number, in 32 bits. */
function asInteger(text) {
  const whole = /^-?\d+(\.\d*)?$/.test(text) ? text.split(".")[0] : Math.trunc(Number.parseFloat(text)) || 0;
  return String(BigInt.asIntN(32, BigInt(whole)));
}

const CONVERSIONS = {
  I: asInteger,
  R: (text) => (Number.parseFloat(text) || 0).toFixed(3),
  T: (text) =>
    Buffer.from(text)
      .toString("latin1")
      .replace(/[^ -~]/g, "@") || "(empty)",
};

function compareRows(a, b) {
  const column = a.findIndex((text, i) => text !== b[i]);
  return column < 0 ? 0 : a[column] < b[column] ? -1 : 1;
}

/** One line for each value. */
function writeValues({ fields, rows }, letters, sortMode) {
  if (fields.length !== letters.length) return [`${fields.length} columns`];
  const writers = fields.map(({ type }, column) => {
    const format = type.kind === "boolean" ? (value) => String(Number(value)) : textFormatter(type, "UTC");
    return (value) => (value === null ? "NULL" : CONVERSIONS[letters[column]](format(value)));
  });
  const written = rows.map((row) => row.map((value, column) => writers[column](value)));
  if (sortMode === "rowsort") written.sort(compareRows);
  return sortMode === "valuesort" ? written.flat().sort() : written.flat();
}

function summarize(values) {
  const hash = createHash("md5");
  for (const value of values) hash.update(`${value}\n`);
  return [`${values.length} values hashing to ${hash.digest("hex")}`];
}

export function runSqlLogicTest(text, score) {
  return withDatabase("postgres", async (run) => {
    /** Queries that share a label share an answer, so it need be written only once. */
    const expectedByLabel = new Map();
    for (const record of parseRecords(text)) {
      const { number, kind, sql } = record;
      const [letters, sortMode, label] = record.parameters;
      if (label && record.expected) expectedByLabel.set(label, record.expected);
      if (record.isSkipped) continue;
      if (kind === "halt") break;
      if (kind !== "statement" && kind !== "query") continue;
      const answer = await run(sql);
      if (kind === "statement" && record.parameters[0] === "error") {
        score.invalidCount++;
        if (!answer.error) score.invalidAnswered.push({ number, sql });
      } else if (answer.error) {
        (kind === "query" ? score.refusals : score.failedSetUp).push({ number, sql, error: answer.error });
      } else if (kind === "query") {
        const expected = record.expected ?? expectedByLabel.get(label) ?? [];
        const values = writeValues(answer, letters, sortMode);
        const got = /^\d+ values hashing to /.test(expected[0]) ? summarize(values) : values;
        if (got.join("\n") === expected.join("\n")) score.right++;
        else score.wrongAnswers.push({ number, sql, expected, got });
      }
    }
  });
}
