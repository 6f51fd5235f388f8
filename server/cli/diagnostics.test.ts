import { expect, test } from "vitest";
import { SqlError } from "../../src/columns/errors.ts";
import { describeError } from "./diagnostics.ts";

async function linesFor(text: string, position = text.indexOf("?")): Promise<string[]> {
  return (await describeError(new SqlError("42601", "bad \x1b[2J", { position }), { text })).split("\n");
}

test("the caret allows for wide characters and tabs", async () => {
  expect(await linesFor("SELECT\r\n\t'日本' ? 1\r\nFROM t")).toEqual([
    "ERROR 42601: bad \\x1b[2J",
    "LINE 2:  '日本' ? 1",
    `${" ".repeat(16)}^`,
    "",
  ]);
});

test("a long line is cut around the error", async () => {
  const [, line, caret] = await linesFor(`${"a".repeat(500)}?${"b".repeat(500)}`);
  expect(line).toMatch(/^LINE 1: \.\.\.a{50}\?b{49}\.\.\.$/);
  expect(caret.indexOf("^")).toBe(line.indexOf("?"));
});

test("an error at the end of the input points just after its last word", async () => {
  expect((await linesFor("SELECT 1 +\n\n", 12)).slice(1, 3)).toEqual(["LINE 1: SELECT 1 +", `${" ".repeat(18)}^`]);
});
