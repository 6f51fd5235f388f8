import { isUtf8 } from "node:buffer";
import { readFile } from "node:fs/promises";
import { buffer } from "node:stream/consumers";
import { getSystemErrorMap } from "node:util";
import { Engine } from "../../src/engine/engine.ts";
import type { Session } from "../../src/engine/session.ts";
import { CommandError } from "./command-error.ts";
import { type Script, storageNote } from "./diagnostics.ts";
import type { SqlOptions } from "./flags.ts";
import { type Outcome, Runner } from "./runner.ts";

/** The last two are what a shell reports for a program that SIGINT or SIGPIPE ended. */
const EXIT_CODES: Record<Outcome, number> = { succeeded: 0, failed: 1, cancelled: 130, outputClosed: 141 };

async function readScript(path: string): Promise<Script> {
  const isInput = path === "-";
  const name = isInput ? "standard input" : `"${path}"`;
  const bytes = await (isInput ? buffer(process.stdin) : readFile(path)).catch((error: NodeJS.ErrnoException) => {
    throw new CommandError(`cannot read ${name}: ${getSystemErrorMap().get(error.errno ?? 0)?.[1] ?? error.message}`);
  });
  if (!isUtf8(bytes)) throw new CommandError(`${name} is not UTF-8 text`);
  // Unlike Buffer's own decoding, this drops a byte order mark.
  return { text: new TextDecoder().decode(bytes), path: isInput ? undefined : path };
}

async function runScripts(runner: Runner, { command, file = ["-"] }: SqlOptions): Promise<Outcome> {
  const scripts = command?.map((text) => ({ text })) ?? (await Promise.all(file.map(readScript)));
  process.once("SIGINT", () => runner.cancel());
  for (const script of scripts) {
    const outcome = await runner.run(script);
    if (outcome !== "succeeded") return outcome;
  }
  return "succeeded";
}

async function runPrompt(session: Session, runner: Runner, greeting: string): Promise<void> {
  const { Prompt } = await import("./prompt.ts");
  const prompt = new Prompt(session, runner, process);
  process.on("SIGINT", () => prompt.interrupt());
  await prompt.run(greeting);
}

/** Runs `hunch sql`, and gives its exit code. */
export async function runSql(options: SqlOptions): Promise<number> {
  const { files, dataDir, threads, dialect, memoryLimit } = options;
  const engine = new Engine({ files, dataDir, threads, dialect, memoryLimit });
  const session = engine.openSession({});
  const runner = new Runner(session, options.format, process);
  try {
    if (!options.command && !options.file && process.stdin.isTTY) {
      engine.warmUp();
      await runPrompt(session, runner, storageNote(dataDir));
      return EXIT_CODES.succeeded;
    }
    return EXIT_CODES[await runScripts(runner, options)];
  } finally {
    session.close();
    await engine.close();
  }
}
