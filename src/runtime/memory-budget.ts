import { setImmediate } from "node:timers/promises";
import { SqlError, SqlState } from "../columns/errors.ts";
import { collectGarbage } from "./garbage.ts";

interface Counted {
  readonly buffer: WeakRef<SharedArrayBuffer>;
  readonly bytes: number;
}

/** So much may arrive between two collections, however little was held after the last. */
const LEAST_ALLOWANCE_BYTES = 192 << 20;

export function describeBytes(bytes: number): string {
  return bytes >= 2 ** 30 ? `${Number((bytes / 2 ** 30).toFixed(1))} GB` : `${Math.ceil(bytes / 2 ** 20)} MB`;
}

export function outOfMemory(limit: number, detail: string): SqlError {
  return new SqlError(SqlState.outOfMemory, `out of memory: the limit is ${describeBytes(limit)}`, {
    detail,
    hint: "Raise --memory-limit, or drop tables. A view over files streams where a table must fit, and TABLESAMPLE or fewer columns make training smaller.",
  });
}

/**
 * Counts the shared memory that the main thread holds, which is where all tables and intermediate results are. A buffer
 * counts from when it arrives until it has been collected, so nothing has to be given back by hand, and what a cursor or
 * an old snapshot keeps alive counts too.
 */
export class MemoryBudget {
  readonly limit: number;
  private held = 0;
  private reserved = 0;
  private heldAfterCollection = 0;
  private readonly counted = new WeakSet<ArrayBufferLike>();
  private readonly whenFreed = new FinalizationRegistry<Counted>((entry) => this.forget(entry));
  private readonly entries = new Set<Counted>();
  private readonly collectInWorkers: () => void;
  private collection: Promise<void> | null = null;

  constructor(limit = Infinity, collectInWorkers: () => void = () => {}) {
    this.limit = limit;
    this.collectInWorkers = collectInWorkers;
  }

  get used(): number {
    return this.held + this.reserved;
  }

  /** Counts the shared buffers in plain data. */
  count(value: unknown): void {
    const waiting = [value];
    while (waiting.length > 0) {
      const next = waiting.pop();
      if (ArrayBuffer.isView(next)) this.countBuffer(next.buffer);
      else if (typeof next === "object" && next !== null)
        for (const part of Array.isArray(next) ? next : Object.values(next))
          if (typeof part === "object") waiting.push(part);
    }
    // V8 does not weigh shared memory when it decides whether to collect. Each collection costs the workers some compiled code.
    const allowance = Math.min(this.limit / 4, Math.max(LEAST_ALLOWANCE_BYTES, 0.75 * this.heldAfterCollection));
    if (this.held - this.heldAfterCollection > allowance) void this.collect();
  }

  /** Whether so many more bytes fit in the `share` of what is free. */
  async hasRoom(bytes: number, share = 1): Promise<boolean> {
    const fits = (): boolean => bytes <= (this.limit - this.used) * share;
    if (fits()) return true;
    if (bytes <= this.limit * share) await this.collect();
    return fits();
  }

  /** Throws unless so many more bytes fit. `subject` is what needs them. */
  async require(bytes: number, subject: string): Promise<void> {
    // A buffer that has been to a worker and back counts twice, so the system has the last word.
    if ((await this.hasRoom(bytes)) || process.memoryUsage.rss() + bytes <= this.limit) return;
    const need = bytes > 0 ? ` needs ${describeBytes(bytes)} more, and` : " does not fit:";
    throw outOfMemory(this.limit, `${subject}${need} ${describeBytes(this.used)} are in use.`);
  }

  /** Counts memory that other threads are about to take, until the returned function is called. */
  reserve(bytes: number): () => void {
    this.reserved += bytes;
    return () => {
      this.reserved -= bytes;
    };
  }

  /** A buffer is freed only once every thread that saw it has collected garbage. */
  collect(): Promise<void> {
    this.collection ??= (async () => {
      // What this turn of the event loop has touched cannot be collected before the next.
      await setImmediate();
      this.collectInWorkers();
      collectGarbage();
      // Finalizers would say the same, but in their own time.
      for (const entry of this.entries) if (!entry.buffer.deref()) this.forget(entry);
      this.heldAfterCollection = this.held;
      this.collection = null;
    })();
    return this.collection;
  }

  private countBuffer(buffer: ArrayBufferLike): void {
    if (!(buffer instanceof SharedArrayBuffer) || this.counted.has(buffer)) return;
    this.counted.add(buffer);
    this.held += buffer.byteLength;
    const entry = { buffer: new WeakRef(buffer), bytes: buffer.byteLength };
    this.entries.add(entry);
    this.whenFreed.register(buffer, entry);
  }

  private forget(entry: Counted): void {
    if (this.entries.delete(entry)) this.held -= entry.bytes;
    this.heldAfterCollection = Math.min(this.heldAfterCollection, this.held);
  }
}
