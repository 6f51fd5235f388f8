import { type ChildProcessWithoutNullStreams, spawn } from "node:child_process";
import { once } from "node:events";
import { mkdtempSync, rmSync, writeFileSync } from "node:fs";
import { tmpdir } from "node:os";
import { join } from "node:path";
import { fileURLToPath } from "node:url";
import { onTestFinished } from "vitest";

const MAIN = fileURLToPath(new URL("../../../dist/server/cli/main.js", import.meta.url));

interface Surroundings {
  /** The files in the empty folder where the command starts. */
  files?: Record<string, string | Buffer>;
  env?: Record<string, string>;
  input?: string;
}

/** The built `hunch` command, running in a process that ends with the test. */
export class Hunch {
  readonly process: ChildProcessWithoutNullStreams;
  readonly finished: Promise<{ code: number | null; stdout: string; stderr: string }>;
  private readonly output = { stdout: "", stderr: "" };

  constructor(args: string[], { files = {}, env = {}, input = "" }: Surroundings = {}) {
    const cwd = mkdtempSync(join(tmpdir(), "hunch-cli-"));
    for (const [name, content] of Object.entries(files)) writeFileSync(join(cwd, name), content);
    this.process = spawn(process.execPath, [MAIN, ...args], { cwd, env });
    this.process.stdin.end(input);
    for (const name of ["stdout", "stderr"] as const) {
      this.process[name].setEncoding("utf8").on("data", (text) => {
        this.output[name] += text;
      });
    }
    this.finished = once(this.process, "close").then(([code]) => ({ code, ...this.output }));
    onTestFinished(async () => {
      this.process.kill("SIGKILL");
      await this.finished;
      rmSync(cwd, { recursive: true });
    });
  }

  /** Gives the standard output so far, once it contains `text`. */
  async printed(text: string): Promise<string> {
    while (!this.output.stdout.includes(text)) {
      const next = await Promise.race([once(this.process.stdout, "data"), this.finished]);
      if ("code" in next) throw new Error(`hunch exited without printing "${text}": ${next.stderr}`);
    }
    return this.output.stdout;
  }
}
