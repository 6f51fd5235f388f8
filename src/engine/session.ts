import type { SessionFacts } from "../catalog/session-facts.ts";
import { type Notice, SqlError, SqlState, toSqlError } from "../columns/errors.ts";
import type { RowGroup } from "../columns/table.ts";
import { skipToStatement, tokenize } from "../parser/lexer.ts";
import type { Statement } from "../parser/statement-ast.ts";
import { collectWhenIdle } from "../runtime/garbage.ts";
import { Job, type Progress } from "../runtime/job.ts";
import type { WorkerPool } from "../runtime/pool.ts";
import { type Parameter, parameterLiteral } from "./parameters.ts";
import { readStatementAt } from "./read-statement.ts";
import type { CachedView } from "./resolver.ts";
import type { StatementResult } from "./result.ts";
import type { SessionState, TransactionStatus } from "./session-state.ts";
import { SETTINGS, type Settings } from "./settings.ts";
import { type Services, StatementContext } from "./statement-context.ts";
import { isCatalogStatement, isWrite, runStatement } from "./statements/handlers.ts";
import { runSessionStatement } from "./statements/session.ts";

export type { Progress, StatementResult };

export interface ExecuteOptions {
  readonly parameters?: readonly Parameter[];
  onNotice?(notice: Notice): void;
  onProgress?(progress: Progress): void;
  readonly signal?: AbortSignal;
  /** Statements outside a block form one transaction, as in a Postgres simple query. Otherwise each commits alone. */
  readonly atomic?: boolean;
}

/** How often a statement that is a transaction by itself is run again after losing a conflict. */
const MOST_RETRIES = 100;
const RETRIED = new Set<Statement["kind"]>(["insert", "update", "delete", "truncate"]);

/** One connection: its settings, temporary objects and transaction. It runs one statement at a time. */
export class Session {
  private readonly services: Services;
  private readonly pool: WorkerPool;
  private readonly state: SessionState;
  private readonly user: string;
  private readonly cachedViews = new Map<string, CachedView>();
  private job: Job | null = null;
  private isClosed = false;
  private statementSettings?: Settings;

  constructor(services: Services, pool: WorkerPool, state: SessionState, user: string) {
    this.services = services;
    this.pool = pool;
    this.state = state;
    this.user = user;
  }

  get transactionStatus(): TransactionStatus {
    return this.state.status;
  }

  get timeZone(): string {
    return this.state.settings.get("TimeZone");
  }

  reportedSettings(): Record<string, string> {
    return Object.fromEntries(
      SETTINGS.filter(({ reported }) => reported).map(({ name }) => [name, this.state.settings.get(name)]),
    );
  }

  /** Whether the text ends with a semicolon outside quotes and comments, or with a mistake that more text cannot mend. */
  isComplete(text: string): boolean {
    try {
      for (let at = skipToStatement(text, 0); at < text.length; at = skipToStatement(text, at)) {
        at = tokenize(text, at, this.state.settings.syntax).at(-1)?.start ?? text.length;
        if (at === text.length) return false;
      }
      return true;
    } catch (error) {
      return !toSqlError(error).message.startsWith("unterminated") && text.trimEnd().endsWith(";");
    }
  }

  /** Gives a result for each statement of `sql`. Rows that have not been read when the next is asked for are dropped. */
  async *execute(sql: string, options: ExecuteOptions = {}): AsyncGenerator<StatementResult> {
    const { state } = this;
    try {
      for (let at = skipToStatement(sql, 0); at < sql.length; ) {
        if (this.isClosed) throw new SqlError(SqlState.connectionDoesNotExist, "the connection is closed");
        const { statement, settings, end } = readStatementAt(sql, at, state.settings);
        this.statementSettings = settings;
        at = skipToStatement(sql, end);
        yield* this.executeOne(statement, !options.atomic || at === sql.length, options);
      }
    } catch (error) {
      state.fail();
      throw toSqlError(error);
    } finally {
      // A reader that leaves early leaves no transaction of ours open.
      if (state.status === "idle") state.rollback();
      collectWhenIdle();
    }
  }

  /** For an error that arose outside a statement, which fails an open transaction all the same. */
  fail(): void {
    this.state.fail();
  }

  close(): void {
    this.isClosed = true;
    this.job?.cancel();
    this.state.dropEverything();
    this.cachedViews.clear();
    collectWhenIdle();
  }

  private async *executeOne(
    statement: Statement,
    commitsAfter: boolean,
    options: ExecuteOptions,
  ): AsyncGenerator<StatementResult> {
    const { signal } = options;
    const job = new Job(this.pool, {
      onNotice: (notice) => this.isWanted(notice) && options.onNotice?.(notice),
      onProgress: options.onProgress,
    });
    const cancel = (): void => job.cancel();
    const timeout = Number(this.state.settings.get("statement_timeout"));
    const expire = (): void =>
      job.cancel(new SqlError(SqlState.queryCanceled, "canceling statement due to statement timeout"));
    const timer = timeout > 0 ? setTimeout(expire, timeout) : undefined;
    signal?.addEventListener("abort", cancel);
    if (signal?.aborted) cancel();
    this.job = job;
    let groups: AsyncGenerator<RowGroup> | undefined;
    try {
      const result = await this.run(statement, commitsAfter, job, options.parameters ?? []);
      groups = this.guarded(result.groups, job);
      yield { ...result, groups };
      if (commitsAfter && this.state.status === "idle") this.state.commit();
    } finally {
      clearTimeout(timer);
      signal?.removeEventListener("abort", cancel);
      await groups?.return(undefined);
      this.job = null;
    }
  }

  private async run(
    statement: Statement,
    commitsAfter: boolean,
    job: Job,
    values: readonly Parameter[],
  ): Promise<StatementResult> {
    const { state, services, cachedViews } = this;
    const facts = this.facts();
    const mayRetry = state.status === "idle" && !state.hasStarted && RETRIED.has(statement.kind);
    for (let retries = 0; ; retries++) {
      job.checkCancelled();
      let result: StatementResult;
      if (isCatalogStatement(statement)) {
        state.checkNotFailed();
        if (state.isReadOnly && isWrite(statement))
          throw new SqlError(SqlState.readOnlyTransaction, "cannot write in a read-only transaction");
        const { transaction } = state;
        const settings = this.statementSettings ?? state.settings;
        const parameters = values.map(parameterLiteral);
        result = await runStatement(
          statement,
          new StatementContext({ services, transaction, settings, facts, parameters, cachedViews, job }),
        );
        job.checkCancelled();
      } else result = runSessionStatement(statement, state, (notice) => job.notify(notice));
      // A write is committed before it is acknowledged. A query's rows may yet fail, so it commits once they are read.
      if (!commitsAfter || state.status !== "idle" || result.fields) return result;
      try {
        state.commit();
        return result;
      } catch (error) {
        if (!mayRetry || retries === MOST_RETRIES) throw error;
      }
    }
  }

  private async *guarded(groups: AsyncIterable<RowGroup>, job: Job): AsyncGenerator<RowGroup> {
    try {
      for await (const group of groups) {
        job.checkCancelled();
        yield group;
      }
    } catch (error) {
      this.state.fail();
      throw toSqlError(error);
    }
  }

  private facts(): SessionFacts {
    const { user, state } = this;
    return {
      processId: 1,
      user,
      isAdmin: true,
      database: "hunch",
      serverStartedAt: Math.round(performance.timeOrigin) * 1000,
      settings: () =>
        SETTINGS.map(({ name, description, default: defaultValue, normalize }) => ({
          name,
          description,
          value: state.settings.get(name),
          defaultValue,
          resetValue: state.initialSettings.get(name),
          isFixed: !normalize,
        })),
      activity: () => [],
      preparedStatements: () => [],
      cursors: () => [],
    };
  }

  private isWanted({ severity }: Notice): boolean {
    const least = this.state.settings.get("client_min_messages");
    return least === "notice" || least === severity;
  }
}
