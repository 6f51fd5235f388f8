import type { ActivityFact, ActivityState } from "../catalog/session-facts.ts";
import type { Statement } from "../parser/statement-ast.ts";
import type { Progress } from "../runtime/job.ts";
import type { TransactionStatus } from "./session-state.ts";

const LONGEST_SHOWN_TEXT = 4096;

const IDLE_STATES: Record<TransactionStatus, ActivityState> = {
  idle: "idle",
  open: "idle in transaction",
  failed: "idle in transaction (aborted)",
};

export const microsNow = (): number => Date.now() * 1000;

export const mayHoldSecrets = (kind: string): boolean => ["createUser", "alterUser", "createConnection"].includes(kind);

/** A statement's text as others may see it, which is never with a password or a key. */
export function shownText(statement: Statement, text: string): string {
  if (statement.kind === "createUser") return `CREATE USER ${statement.name} ...`;
  if (statement.kind === "alterUser") return `ALTER USER ${statement.name ?? "CURRENT_USER"} ...`;
  if (statement.kind === "createConnection") return `CREATE CONNECTION ${statement.name} ...`;
  if (statement.kind === "prepare" && mayHoldSecrets(statement.preparedKind)) return `PREPARE ${statement.name} ...`;
  // Like the parameters of the protocol, its arguments may be secrets.
  if (statement.kind === "execute" && statement.args.length > 0) return `EXECUTE ${statement.name} (...)`;
  return text.slice(0, LONGEST_SHOWN_TEXT);
}

const withCommas = (count: number): string => String(Math.round(count)).replace(/\B(?=(\d{3})+$)/g, ",");

/** Such as "training: 40 of 100 trees (loss 0.31)". */
export function describeProgress({ activity, done, total, unit, detail }: Progress): string {
  const inMegabytes = unit === "bytes" && Math.max(done, total) >= 1e7;
  const scale = inMegabytes ? 1e6 : 1;
  const amount = total > 0 ? `${withCommas(done / scale)} of ${withCommas(total / scale)}` : withCommas(done);
  return `${activity}: ${amount} ${inMegabytes ? "MB" : unit}${detail ? ` (${detail})` : ""}`;
}

type Doings = Pick<
  ActivityFact,
  "queryStartedAt" | "stateChangedAt" | "state" | "query" | "progress" | "progressFraction"
>;

/** What a session is doing, for `pg_stat_activity`. */
export class Activity {
  progress: Progress | null = null;
  private query = "";
  private queryStartedAt: number | null = null;
  private stateChangedAt = microsNow();
  private isActive = false;

  start(text: string): void {
    this.query = text;
    this.queryStartedAt = this.stateChangedAt = microsNow();
    this.isActive = true;
  }

  stop(): void {
    this.stateChangedAt = microsNow();
    this.isActive = false;
    this.progress = null;
  }

  doings(status: TransactionStatus): Doings {
    const { query, queryStartedAt, stateChangedAt, progress } = this;
    return {
      query,
      queryStartedAt,
      stateChangedAt,
      state: this.isActive ? "active" : IDLE_STATES[status],
      progress: progress && describeProgress(progress),
      progressFraction: progress && progress.total > 0 ? progress.done / progress.total : null,
    };
  }
}
