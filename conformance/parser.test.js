import { readdirSync, readFileSync } from "node:fs";
import nodeSqlParser from "node-sql-parser";
import { describe, expect, it } from "vitest";
import { SqlError } from "../dist/src/columns/errors.js";
import { parseStatementAt } from "../dist/src/parser/parse.js";
import { Random } from "./oracle/random.js";
import { parseScript } from "./script.js";
import { openEngine, run } from "./session.js";

const folder = new URL("sql/", import.meta.url);
const scripts = new Map(
  readdirSync(folder).map((file) => [file, parseScript(readFileSync(new URL(file, folder), "utf8"))]),
);
const statements = [...scripts.values()].flat().map((step) => step.sql);

const HIVE = { dialect: "hive", doubleQuotedIdentifiers: true, standardConformingStrings: true };
const SPARK = { dialect: "hive", doubleQuotedIdentifiers: false, standardConformingStrings: false };
const POSTGRES = { ...HIVE, dialect: "postgres" };

const piecesOf = (sql) => sql.match(/\w+|'[^']*'|\s+|./gsu);
const STRAYS = [..."'\"`()[],;.*\\$-", "/*", "--", "::", "->", "\0", "😀", "\ud800", "1e999", "E'\\x", "$a$"];

function mutated(random, sql) {
  const pieces = piecesOf(sql);
  for (let edits = 1 + random.below(3); edits > 0; edits--) {
    const at = random.below(pieces.length + 1);
    const donor = piecesOf(random.pick(statements));
    const start = random.below(donor.length);
    random.oneOf(
      () => pieces.splice(at, 1 + random.below(3)),
      () => pieces.splice(at, 1, donor[start]),
      () => pieces.splice(at, 0, " ", ...donor.slice(start, start + 1 + random.below(8)), " "),
      () => pieces.splice(at, 0, random.pick(STRAYS)),
      () => pieces.splice(at + random.below(pieces.length)),
    );
  }
  return pieces.join("");
}

/** Syntax errors, named refusals, and the few things that the parser checks of a type. */
const PARSER_CODES = ["42601", "0A000", "42704", "22023"];

describe("mutated statements", () => {
  it("give a tree, or a syntax error with a position", () => {
    const random = new Random(1);
    const outcomes = { trees: 0, errors: 0 };
    for (let i = 0; i < 30_000; i++) {
      const sql = mutated(random, random.pick(statements));
      try {
        parseStatementAt(sql, 0, random.pick([HIVE, SPARK, POSTGRES]));
        outcomes.trees++;
      } catch (error) {
        const isClear =
          error instanceof SqlError &&
          PARSER_CODES.includes(error.code) &&
          // A statement that may hold a secret gets no position, so that no client prints it.
          (/USER|CONNECTION/.test(error.message) || (error.position >= 0 && error.position <= sql.length));
        if (!isClear) expect.fail(`${sql}\n${error.code} ${error.stack}`);
        outcomes.errors++;
      }
    }
    expect(Math.min(outcomes.trees, outcomes.errors)).toBeGreaterThan(1000);
  });

  it("never reach an internal error when they are run", async () => {
    const random = new Random(Number(process.env.FUZZ_SEED ?? 2));
    const engine = openEngine();
    const faults = [];
    let answered = 0;
    for (const steps of scripts.values()) {
      const session = engine.openSession({ settings: { statement_timeout: "2000" } });
      for (const { sql } of steps) {
        for (let i = 0; i < Number(process.env.FUZZ_ROUNDS ?? 5) && /^(select|with)/i.test(sql); i++) {
          const mutant = mutated(random, sql);
          await run(session, mutant).then(
            () => answered++,
            (error) => error.code === "XX000" && faults.push(`${mutant}\n${error.detail}`),
          );
        }
        await run(session, sql).catch(() => {});
      }
      session.close();
    }
    await engine.close();
    expect(faults).toEqual([]);
    expect(answered).toBeGreaterThan(100);
  });
});

function tablesIn(node, found = new Set()) {
  if (node?.kind === "table") found.add(node.name.at(-1).name.toLowerCase());
  else if (typeof node === "object" && node !== null) for (const part of Object.values(node)) tablesIn(part, found);
  return found;
}

it("finds the same tables as node-sql-parser in the queries that both accept", () => {
  const peer = new nodeSqlParser.Parser();
  const attempt = (action) => {
    try {
      return action();
    } catch {
      return null;
    }
  };
  let compared = 0;
  // The peer backtracks, and takes seconds over long nested expressions.
  for (const sql of statements.filter((text) => /^(select|with)\b.*\bfrom\b/is.test(text) && text.length < 250)) {
    const ours = attempt(() => parseStatementAt(sql, 0, POSTGRES).statement);
    const theirs = ours && attempt(() => peer.tableList(sql, { database: "postgresql" }));
    // It takes the table arguments of PREDICT and its like for columns.
    if (!theirs || theirs.length === 0) continue;
    const names = new Set(theirs.map((entry) => entry.split("::").at(-1).toLowerCase()));
    expect([...tablesIn(ours)].sort(), sql).toEqual([...names].sort());
    compared++;
  }
  expect(compared).toBeGreaterThan(80);
});
