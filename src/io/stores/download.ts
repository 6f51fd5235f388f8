import type { Job } from "../../runtime/job.ts";
import type { RangeRequest } from "../../runtime/questions.ts";
import { changedError, type DataFile } from "../data-file.ts";
import { spool } from "../spool.ts";
import { isRefusal } from "./failures.ts";
import type { Bucket } from "./store.ts";
import { inParallel } from "./waiting.ts";

/** What one request asks for, and so the most that is fetched again when one fails. */
const REQUEST_BYTES = 8 << 20;
const REQUESTS_FOR_A_RANGE = 4;
const FILES_AT_A_TIME = 8;

function* offsetsUpTo(length: number, step: number): Generator<number> {
  for (let offset = 0; offset < length; offset += step) yield offset;
}

export async function fetchRange(
  bucket: Bucket,
  { file, offset, length }: Omit<RangeRequest, "kind">,
  outer: AbortSignal,
): Promise<Uint8Array<ArrayBuffer>> {
  const target = new Uint8Array(length);
  const object = { key: file.realPath, etag: file.version };
  await inParallel(offsetsUpTo(length, REQUEST_BYTES), REQUESTS_FOR_A_RANGE, outer, async (start, signal) => {
    const count = Math.min(REQUEST_BYTES, length - start);
    const { bytes, etag } = await bucket.read(object, offset + start, count, signal).catch((error) => {
      throw isRefusal(error, 404, 412, 416) ? changedError(file.name) : error;
    });
    if (etag !== object.etag) throw changedError(file.name);
    if (bytes.length !== count) throw new TypeError("the store gave another range");
    target.set(bytes, start);
  });
  return target;
}

/** Temporary copies of the objects, under the same names. */
export async function download(bucket: Bucket, files: readonly DataFile[], job: Job): Promise<DataFile[]> {
  const total = files.reduce((sum, { size }) => sum + size, 0);
  // The same few requests are in flight, whether for one large object or for many small ones.
  const step = REQUEST_BYTES * Math.ceil(REQUESTS_FOR_A_RANGE / files.length);
  let done = 0;
  async function* bytesOf(file: DataFile, signal: AbortSignal): AsyncGenerator<Uint8Array> {
    for (const offset of offsetsUpTo(file.size, step)) {
      const length = Math.min(step, file.size - offset);
      yield await fetchRange(bucket, { file, offset, length }, signal);
      done += length;
      job.report({ activity: "downloading", done, total, unit: "bytes" });
    }
  }
  const copies: DataFile[] = [];
  await inParallel(files.entries(), FILES_AT_A_TIME, job.signal, async ([index, file], signal) => {
    copies[index] = await spool(file.name, bytesOf(file, signal), signal);
  });
  return copies;
}
