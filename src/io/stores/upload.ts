// An object appears whole or not at all: a small one by one request, and a large one when its parts are joined.
import { SqlError, SqlState } from "../../columns/errors.ts";
import type { FileFiller } from "../drafts.ts";
import { ignoring } from "./failures.ts";
import type { Bucket, Upload } from "./store.ts";
import { childOf, finishing } from "./waiting.ts";

const FIRST_PART_BYTES = 8 << 20;
const MOST_PARTS = 10_000;
/** The size of the whole is not known, so parts double this often, which makes room for 520 GB. */
const PARTS_OF_ONE_SIZE = 2000;
const PARTS_IN_FLIGHT = 4;

class ObjectWriter {
  private readonly bucket: Bucket;
  private readonly key: string;
  private readonly signal: AbortSignal;
  private upload?: Promise<Upload>;
  private readonly parts: Promise<string>[] = [];
  private buffer = Buffer.allocUnsafeSlow(FIRST_PART_BYTES);
  private filled = 0;

  constructor(bucket: Bucket, key: string, signal: AbortSignal) {
    this.bucket = bucket;
    this.key = key;
    this.signal = signal;
  }

  async append(bytes: Uint8Array): Promise<void> {
    for (let start = 0; start < bytes.length; ) {
      if (this.filled === this.buffer.length) await this.sendPart();
      const count = Math.min(bytes.length - start, this.buffer.length - this.filled);
      this.buffer.set(bytes.subarray(start, start + count), this.filled);
      this.filled += count;
      start += count;
    }
  }

  async commit(overwrite: boolean): Promise<unknown> {
    const commit = { overwrite, signal: this.signal };
    this.signal.throwIfAborted();
    if (!this.upload) return this.bucket.put(this.key, this.buffer.subarray(0, this.filled), commit);
    await this.sendPart();
    return (await this.upload).complete(await Promise.all(this.parts), commit);
  }

  /** A part that is still on its way could outlive the upload, so those end first. */
  async discard(): Promise<void> {
    await Promise.allSettled(this.parts);
    const upload = await this.upload?.catch(() => undefined);
    await upload?.discard().catch(ignoring(404));
  }

  private async sendPart(): Promise<void> {
    const { parts, signal } = this;
    if (parts.length === MOST_PARTS)
      throw new SqlError(SqlState.programLimitExceeded, "an object that is written may have at most 520 GB");
    // This request is never aborted: without its answer, the upload could not be discarded.
    this.upload ??= this.bucket.startUpload(this.key);
    const upload = await finishing(this.upload, signal, 0);
    await parts.at(-PARTS_IN_FLIGHT);
    const part = upload.addPart(parts.length, this.buffer.subarray(0, this.filled), signal);
    // Its failure is raised in its turn.
    part.catch(() => {});
    parts.push(part);
    this.buffer = Buffer.allocUnsafeSlow(FIRST_PART_BYTES << Math.floor(parts.length / PARTS_OF_ONE_SIZE));
    this.filled = 0;
  }
}

export interface ObjectWriting {
  readonly bucket: Bucket;
  readonly overwrite: boolean;
  readonly signal: AbortSignal;
  /** Told of what a failed write could not clear away. */
  warn(message: string): void;
}

export async function uploadObject(key: string, fill: FileFiller, writing: ObjectWriting): Promise<void> {
  const { signal, abort, release } = childOf(writing.signal);
  const writer = new ObjectWriter(writing.bucket, key, signal);
  try {
    await fill((bytes) => writer.append(bytes));
    await writer.commit(writing.overwrite);
  } catch (error) {
    abort(error);
    await finishing(writer.discard(), writing.signal).catch((failure) => {
      if (failure !== writing.signal.reason) writing.warn(`an unfinished upload of "${key}" may be left in the store`);
    });
    throw error;
  } finally {
    release();
  }
}
