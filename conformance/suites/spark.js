// Runs one of the golden files of Spark's SQLQueryTestSuite.
import { withDatabase } from "./database.js";
import { parseSchema } from "./spark-schema.js";
import { TIME_ZONE, writeValue } from "./spark-values.js";

/** Two engines that add in different orders, or use different math libraries, differ in a double's last few digits. */
const RELATIVE_TOLERANCE = 1e-12;

const SETTINGS = [
  "SET spark.sql.ansi.doubleQuotedIdentifiers = false",
  "SET standard_conforming_strings = off",
  `SET timezone = '${TIME_ZONE}'`,
];

/** The tables that Spark's harness makes before it runs a file. */
const TABLES = {
  testdata: "SELECT CAST(id AS INT) AS key, CAST(id AS STRING) AS value FROM range(1, 101)",
  arraydata:
    "SELECT array(n, n + 1, n + 2) AS arraycol, array(array(n, n + 1, n + 2)) AS nestedarraycol " +
    "FROM VALUES (1), (2) AS t(n)",
  mapdata: `SELECT * FROM VALUES
    (map(1, 'a1', 2, 'b1', 3, 'c1', 4, 'd1', 5, 'e1')), (map(1, 'a2', 2, 'b2', 3, 'c2', 4, 'd2')),
    (map(1, 'a3', 2, 'b3', 3, 'c3')), (map(1, 'a4', 2, 'b4')), (map(1, 'a5')) AS t(mapcol)`,
};

const SET_UP = /^(create|drop|alter|insert|set|reset|use|declare)\b/i;
const EXCEPTION = /^(org\.apache\.spark|java)\.[\w.]+(Exception|Error)\b/;

function parseRecords(text) {
  const [, ...blocks] = text.split(/^-- !query\n/m);
  return blocks.map((block, index) => {
    const [sql, schema, output] = block.split(/\n-- !query (?:schema|output)\n/);
    return { number: index + 1, sql, schema, output };
  });
}

/** Whether ORDER BY stands outside all parentheses, strings and comments. */
function isOrdered(sql) {
  let depth = 0;
  const tokens = /'(?:\\.|[^'\\])*'|"(?:\\.|[^"\\])*"|`[^`]*`|--.*|\/\*[\s\S]*?\*\/|[()]|\border\s+by\b/gi;
  for (const [token] of sql.matchAll(tokens)) {
    if (token === "(") depth++;
    else if (token === ")") depth--;
    else if (depth === 0 && /^order/i.test(token)) return true;
  }
  return false;
}

const hasDouble = (type) =>
  type.kind === "double" ||
  [type.element, type.key, type.value, ...(type.fields ?? [])].filter(Boolean).some(hasDouble);

function nearlySame(expected, got) {
  // Splitting at a group leaves the numbers at the odd positions.
  const [ours, theirs] = [got, expected].map((text) => text.split(/(-?\d+\.\d+(?:E-?\d+)?)/));
  const isClose = (a, b) => Math.abs(a - b) < RELATIVE_TOLERANCE * Math.abs(b);
  return (
    ours.length === theirs.length &&
    ours.every((piece, i) => piece === theirs[i] || (i % 2 === 1 && isClose(Number(piece), Number(theirs[i]))))
  );
}

function sameLine(expected, got, types) {
  const [ours, theirs] = [got, expected].map((line) => line.split("\t"));
  const sameCell = (cell, i) =>
    cell === theirs[i] || (i < types.length && hasDouble(types[i]) && nearlySame(theirs[i], cell));
  return ours.length === theirs.length && ours.every(sameCell);
}

/** Gives the lines of both answers, and whether they agree. */
function compare({ sql, schema, output }, { fields, rows }) {
  const types = parseSchema(schema);
  const arranged = isOrdered(sql) ? (lines) => lines : (lines) => lines.sort();
  // A golden file keeps no white space at the end of an answer.
  const linesOf = (text) => arranged(text.replace(/[ \t\r\n]+$/, "").split("\n"));
  const expected = linesOf(output);
  if (fields.length !== types.length) return { expected, got: [`${fields.length} columns`], agree: false };
  const writeRow = (row) => row.map((value, i) => writeValue(value, fields[i].type, types[i])).join("\t");
  const got = linesOf(arranged(rows.map(writeRow)).join("\n"));
  const agree = got.length === expected.length && got.every((line, i) => sameLine(expected[i], line, types));
  return { expected, got, agree };
}

export function runSparkFile(text, score) {
  const tables = Object.entries(TABLES)
    .filter(([name]) => text.toLowerCase().includes(name))
    .map(([name, query]) => `CREATE TABLE ${name} AS ${query}`);
  return withDatabase("hive", async (run) => {
    const setUp = async (number, sql) => {
      const { error } = await run(sql);
      if (error) score.failedSetUp.push({ number, sql, error });
    };
    for (const sql of [...SETTINGS, ...tables]) await setUp(0, sql);
    for (const record of parseRecords(text)) {
      const { number, sql } = record;
      const isInvalid = EXCEPTION.test(record.output);
      if (SET_UP.test(sql)) {
        // A change that Spark refused must not show in later answers.
        if (!isInvalid) await setUp(number, sql);
        continue;
      }
      const answer = await run(sql);
      if (isInvalid) {
        score.invalidCount++;
        if (!answer.error) score.invalidAnswered.push({ number, sql });
      } else if (answer.error) {
        score.refusals.push({ number, sql, error: answer.error });
      } else {
        const { expected, got, agree } = compare(record, answer);
        if (agree) score.right++;
        else score.wrongAnswers.push({ number, sql, expected, got });
      }
    }
  });
}
