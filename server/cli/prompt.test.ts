import { PassThrough } from "node:stream";
import { expect, onTestFinished, test, vi } from "vitest";
import { Engine } from "../../src/engine/engine.ts";
import { Prompt } from "./prompt.ts";
import { Runner, type Streams } from "./runner.ts";

const CTRL_C = "\x03";
const CTRL_D = "\x04";

function openPrompt() {
  const engine = new Engine({ threads: 1 });
  onTestFinished(() => engine.close());
  const session = engine.openSession({});
  const stdin = new PassThrough();
  const screen = Object.assign(new PassThrough(), { isTTY: true, columns: 80, hasColors: () => false });
  const streams = { stdin, stdout: screen, stderr: screen } as unknown as Streams;
  let shown = "";
  screen.on("data", (text) => {
    shown += text;
  });
  const ended = new Prompt(session, new Runner(session, "csv", streams), streams).run("Hello").then(() => shown);
  return {
    ended,
    type: (keys: string) => stdin.write(keys),
    shows: (text: string) => vi.waitFor(() => expect(shown).toContain(text), { timeout: 30_000 }),
  };
}

test("runs pasted statements in order, and carries on after an error", async () => {
  const { type, ended } = openPrompt();
  type("SELECT 'a;\rb' AS s;\rSELECT oops;\r-- a comment\rSELECT 40 +\r2 AS n;\rexit\r");
  expect(await ended).toMatch(/s\n"a;\nb"\n.*ERROR 42703.*n\n42\n/s);
});

test("Ctrl-C drops an unfinished statement, and cancels a running one", async () => {
  const { type, shows, ended } = openPrompt();
  type("SELECT nonsense\r");
  await shows("...>");
  type(`more${CTRL_C}SELECT 6 * 7; SELECT sum(id % 7) FROM range(1000000000000);\r`);
  await shows("42\n");
  type(CTRL_C);
  await shows("ERROR 57014");
  type("BEGIN;\r");
  await shows("hunch*>");
  type(`SELECT 1\r${CTRL_D}`);
  expect(await ended).toContain("The unfinished statement was not run.");
});
