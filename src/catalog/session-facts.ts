import type { DataType } from "../columns/types.ts";

// What the system relations show besides the catalog. Times are microseconds since 1970.

export interface SettingFact {
  readonly name: string;
  readonly description: string;
  readonly value: string;
  readonly defaultValue: string;
  /** What RESET would give it. */
  readonly resetValue: string;
  readonly isFixed: boolean;
}

export type ActivityState = "active" | "idle" | "idle in transaction" | "idle in transaction (aborted)";

/** One session, and what it is doing or did last. */
export interface ActivityFact {
  readonly processId: number;
  readonly user: string;
  readonly database: string;
  readonly applicationName: string;
  /** Absent for a session inside the process. */
  readonly client?: { readonly address: string; readonly port: number; readonly tlsVersion?: string };
  readonly connectedAt: number;
  readonly transactionStartedAt: number | null;
  readonly queryStartedAt: number | null;
  readonly stateChangedAt: number;
  readonly state: ActivityState;
  readonly query: string;
  /** Such as "training: 40 of 100 trees", and the same as a share from 0 to 1. */
  readonly progress: string | null;
  readonly progressFraction: number | null;
}

export interface PreparedStatementFact {
  readonly name: string;
  readonly text: string;
  readonly preparedAt: number;
  readonly parameterTypes: readonly DataType[];
  /** Made by PREPARE, and not by the protocol. */
  readonly isFromSql: boolean;
}

export interface CursorFact {
  readonly name: string;
  readonly text: string;
  readonly createdAt: number;
  readonly isHeld: boolean;
  readonly isScrollable: boolean;
}

/** A statement's view of its session and the others. It holds nothing that the session's user may not see. */
export interface SessionFacts {
  readonly processId: number;
  readonly user: string;
  readonly isAdmin: boolean;
  /** The name that the client connected to. Every name opens the same data. */
  readonly database: string;
  readonly serverStartedAt: number;
  settings(): readonly SettingFact[];
  activity(): readonly ActivityFact[];
  preparedStatements(): readonly PreparedStatementFact[];
  cursors(): readonly CursorFact[];
}
