import { describeProgress } from "../../src/engine/activity.ts";
import type { Progress } from "../../src/engine/session.ts";
import { ProgressThrottle } from "../progress.ts";
import { printable } from "./terminal-text.ts";

const BAR_CELLS = 20;
const CLEAR_LINE = "\r\x1b[K";
// A line that wrapped could not be redrawn, so the terminal is told to cut it instead.
const WRAP_OFF = "\x1b[?7l";
const WRAP_ON = "\x1b[?7h";

/** One line that is redrawn in place. It shows nothing unless the stream is a terminal. */
export class ProgressBar {
  private readonly stream: NodeJS.WriteStream;
  private readonly throttle = new ProgressThrottle({ quietMilliseconds: 300, intervalMilliseconds: 100 });
  private isShown = false;

  constructor(stream: NodeJS.WriteStream) {
    this.stream = stream;
  }

  startStatement(): void {
    this.throttle.startStatement();
  }

  show(progress: Progress): void {
    if (!this.stream.isTTY || process.env.TERM === "dumb" || !this.throttle.admits()) return;
    const share = progress.total > 0 ? Math.min(1, progress.done / progress.total) : 0;
    const bar = "#".repeat(Math.round(share * BAR_CELLS)).padEnd(BAR_CELLS, "-");
    this.stream.write(`${CLEAR_LINE}${WRAP_OFF}[${bar}] ${printable(describeProgress(progress))}${WRAP_ON}`);
    this.isShown = true;
  }

  /** Must come before anything else is written to the terminal. */
  clear(): void {
    if (this.isShown) this.stream.write(CLEAR_LINE);
    this.isShown = false;
  }
}
