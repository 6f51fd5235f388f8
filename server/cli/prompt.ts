import { once } from "node:events";
import { createInterface, type Interface } from "node:readline";
import type { Session } from "../../src/engine/session.ts";
import type { Runner, Streams } from "./runner.ts";

const HELP = "End a statement with a semicolon. Ctrl-C cancels it; Ctrl-D or \\q leaves.";
const PROMPTS = { idle: "hunch> ", open: "hunch*> ", failed: "hunch!> " };
const HISTORY_LINES = 1000;

/** Reads statements from a terminal, and runs each when its semicolon arrives. */
export class Prompt {
  private readonly session: Session;
  private readonly runner: Runner;
  private readonly screen: NodeJS.WriteStream;
  private readonly reader: Interface;
  /** Lines that were typed or pasted while a statement ran. */
  private waiting: string[] = [];
  private unfinished = "";
  private hasInputEnded = false;

  constructor(session: Session, runner: Runner, { stdin, stdout, stderr }: Streams) {
    this.session = session;
    this.runner = runner;
    this.screen = stdout.isTTY ? stdout : stderr;
    this.reader = createInterface({ input: stdin, output: this.screen, historySize: HISTORY_LINES });
    this.reader.on("line", (line) => this.waiting.push(line));
    this.reader.on("SIGINT", () => this.interrupt());
    this.reader.on("close", () => {
      this.hasInputEnded = true;
      this.reader.emit("line", "\\q");
    });
  }

  /** Ends when the user leaves. */
  async run(greeting: string): Promise<void> {
    this.screen.write(`${greeting}\n${HELP}\n`);
    for (let isOpen = true; isOpen; ) isOpen = await this.handle(await this.nextLine());
    if (this.hasInputEnded) this.screen.write("\n");
    if (this.unfinished !== "") this.screen.write("The unfinished statement was not run.\n");
    this.reader.close();
  }

  interrupt(): void {
    this.waiting = this.hasInputEnded ? ["\\q"] : [];
    this.unfinished = "";
    if (this.runner.isRunning) {
      this.runner.cancel();
      return;
    }
    this.reader.write(null, { ctrl: true, name: "e" });
    this.screen.write("^C\n");
    this.reader.write(null, { ctrl: true, name: "u" });
    this.showPrompt();
  }

  private async nextLine(): Promise<string> {
    if (this.waiting.length === 0) {
      this.showPrompt();
      await once(this.reader, "line");
    }
    return this.waiting.shift() ?? "";
  }

  private showPrompt(): void {
    this.reader.setPrompt(this.unfinished === "" ? PROMPTS[this.session.transactionStatus] : "  ...> ");
    this.reader.prompt(true);
  }

  /** Gives false when it is time to leave. */
  private async handle(line: string): Promise<boolean> {
    const word = line.trim().replace(/;$/, "").toLowerCase();
    if (word === "\\q") return false;
    if (this.unfinished === "") {
      if (word === "quit" || word === "exit") return false;
      if (word === "" || word.startsWith("--")) return true;
      if (word === "help" || word.startsWith("\\")) {
        this.screen.write(`${HELP}\nSHOW TABLES, SHOW MODELS and DESCRIBE tell what there is.\n`);
        return true;
      }
    }
    this.unfinished += `${line}\n`;
    if (!this.session.isComplete(this.unfinished)) return true;
    const text = this.unfinished;
    this.unfinished = "";
    return (await this.runner.run({ text })) !== "outputClosed";
  }
}
