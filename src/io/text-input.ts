// Turns text files as people save them into UTF-8 that threads can read by position.
import { pipeline, Readable } from "node:stream";
import { createGunzip } from "node:zlib";
import { type Notice, SqlError, SqlState } from "../columns/errors.ts";
import type { FileDetail } from "../columns/file-table.ts";
import type { Job } from "../runtime/job.ts";
import { mapItems } from "../runtime/map.ts";
import { type DataFile, damagedError } from "./data-file.ts";
import { spool } from "./spool.ts";
import { UTF8, unitBytesOf } from "./text/encodings.ts";
import type { Signature } from "./text/signature.ts";
import { guessEncodingsTask, readBlockTask, signaturesTask } from "./text/tasks.ts";

export interface TextInput {
  /** The very file that was given, or else a temporary one under its name. */
  readonly file: DataFile;
  /** Where the text starts, after any byte-order mark. */
  readonly start: number;
  readonly details: readonly FileDetail[];
}

interface Source extends TextInput {
  /** Whether it is taken for UTF-8 only because nothing has spoken against that yet. */
  readonly isPresumed: boolean;
}

const MOST_INLINE_BYTES = 128 << 10;
const MOST_INLINE_FILES = 8;
/** Only a file made to fill the disk unpacks to both this size and this ratio. */
const BOMB = { bytes: 256 << 20, ratio: 800 };
const FILES_AT_ONCE = 4;
const LINE_FEED = 0x0a;

/** Whether the files take less time to read than to hand to a worker, which alone can read objects in a store. */
export const areTiny = (files: readonly DataFile[]): boolean =>
  files.length <= MOST_INLINE_FILES &&
  files.every((file) => file.connection === undefined) &&
  files.reduce((sum, { size }) => sum + size, 0) <= MOST_INLINE_BYTES;

/** The first failure in order is the one thrown, whichever came first in time. */
async function mapSideBySide<T, U>(items: readonly T[], map: (item: T, index: number) => Promise<U>): Promise<U[]> {
  const results: U[] = [];
  for (let start = 0; start < items.length; start += FILES_AT_ONCE) {
    const started = items.slice(start, start + FILES_AT_ONCE).map((item, i) => map(item, start + i));
    for (const outcome of await Promise.allSettled(started)) {
      if (outcome.status === "rejected") throw outcome.reason;
      results.push(outcome.value);
    }
  }
  return results;
}

function countLineFeeds(bytes: Uint8Array): number {
  let count = 0;
  for (let at = bytes.indexOf(LINE_FEED); at >= 0; at = bytes.indexOf(LINE_FEED, at + 1)) count++;
  return count;
}

async function* blocksOf(file: DataFile, start: number, job: Job, encoding?: string) {
  for (let offset = start; offset < file.size; ) {
    const [block] = await job.run(readBlockTask, { file, offset, encoding }, { threads: areTiny([file]) ? 0 : 1 });
    yield block;
    if (block.isFaulty) return;
    offset = block.end;
  }
}

async function* recoded(file: DataFile, start: number, encoding: string, job: Job): AsyncGenerator<Uint8Array> {
  for await (const { bytes, isFaulty } of blocksOf(file, start, job, encoding)) {
    if (!isFaulty) {
      yield bytes;
      continue;
    }
    let line = 1;
    for await (const block of blocksOf(file, start, job, encoding)) line += countLineFeeds(block.bytes);
    const message = `file "${file.name}", line ${line}: the text is not valid ${encoding}`;
    throw new SqlError(SqlState.characterNotInRepertoire, message, { hint: "The option encoding sets another." });
  }
}

async function* unpacked(file: DataFile, job: Job): AsyncGenerator<Uint8Array> {
  const packed = Readable.from(blocksOf(file, 0, job), { highWaterMark: 1 }).map(({ bytes }) => bytes);
  const gunzip = createGunzip({ chunkSize: Math.min(1 << 20, 1024 + 8 * file.size) });
  let size = 0;
  try {
    // A failure on either side reaches the loop, so the callback has nothing to do.
    for await (const bytes of pipeline(packed, gunzip, () => {})) {
      size += bytes.length;
      if (size > Math.max(BOMB.bytes, BOMB.ratio * gunzip.bytesWritten))
        throw damagedError(file, "gzip", `it unpacks to more than ${BOMB.ratio} times its size`);
      yield bytes;
    }
  } catch (error) {
    const { code, message } = error as NodeJS.ErrnoException;
    throw code?.startsWith("Z_") ? damagedError(file, "gzip", message) : error;
  }
}

const signaturesOf = (files: readonly DataFile[], job: Job): Promise<Signature[]> =>
  mapItems(job, signaturesTask, files, files.length, { inline: areTiny(files) });

async function decode({ file, start, details }: TextInput, encoding: string, job: Job): Promise<Source> {
  const known = { isPresumed: false, details: [...details, ["encoding", encoding] as const] };
  if (encoding === UTF8) return { ...known, file, start };
  return { ...known, file: await spool(file.name, recoded(file, start, encoding, job), job.signal), start: 0 };
}

/** Looks through the chosen sources, and recodes those that are in a code page. */
async function guessEncodings(sources: readonly Source[], chosen: readonly Source[], job: Job): Promise<Source[]> {
  const files = chosen.map(({ file }) => file);
  const guesses = await mapItems(job, guessEncodingsTask, files, files.length, { inline: areTiny(files) });
  const decoded = await mapSideBySide(chosen, (source, i) => decode(source, guesses[i], job));
  for (const page of new Set(guesses)) {
    if (page === UTF8) continue;
    const [first, ...others] = files.filter((_, i) => guesses[i] === page);
    const subject = `file "${first.name}" ${others.length > 0 ? `and ${others.length} more are` : "is"}`;
    const message = `${subject} not UTF-8, so the encoding was taken to be ${page}`;
    job.notify({ severity: "notice", message, hint: "If letters look wrong, set the option encoding." });
  }
  const replacements = new Map(chosen.map((source, i) => [source, decoded[i]]));
  return sources.map((source) => replacements.get(source) ?? source);
}

/** A byte-order mark outranks the option, since no text in another encoding starts with those bytes. */
function statedEncoding({ encoding, markBytes }: Signature, given: string | null): string | undefined {
  if (markBytes > 0 || given === null) return encoding;
  if (unitBytesOf(given) === 1 || given.endsWith("E")) return given;
  return encoding?.startsWith(given) ? encoding : `${given}BE`;
}

async function open(files: readonly DataFile[], given: string | null, job: Job): Promise<Source[]> {
  const outer = await signaturesOf(files, job);
  const doubtful = new Set<Source>();
  const sources = await mapSideBySide(files, async (original, i) => {
    const { isGzip } = outer[i];
    const file = isGzip ? await spool(original.name, unpacked(original, job), job.signal) : original;
    const [signature] = isGzip ? await signaturesOf([file], job) : [outer[i]];
    if (signature.isGzip) throw damagedError(file, "text", "it is compressed with gzip twice over");
    const details: FileDetail[] = [["compression", isGzip ? "gzip" : "none"]];
    const source = { file, start: signature.markBytes, details, isPresumed: true };
    const encoding = statedEncoding(signature, given);
    if (encoding) return decode(source, encoding, job);
    if (!signature.startsAsUtf8) doubtful.add(source);
    return source;
  });
  return guessEncodings(
    sources,
    sources.filter((source) => doubtful.has(source)),
    job,
  );
}

const inputOf = ({ file, start, details, isPresumed }: Source): TextInput => ({
  file,
  start,
  details: isPresumed ? [...details, ["encoding", UTF8]] : details,
});

/**
 * Has `read` read the files as UTF-8, which it must check as it goes, failing with 22021 and the line. That spares
 * sound files a pass of their own. After such a failure, files that prove to be in a code page are recoded, and `read`
 * runs once more. It should give its notices to the job that it is passed, so that none comes twice.
 */
export async function readAsText<T>(
  files: readonly DataFile[],
  encoding: string | null,
  job: Job,
  read: (inputs: readonly TextInput[], job: Job) => Promise<T>,
): Promise<T> {
  const sources = await open(files, encoding, job);
  const notices: Notice[] = [];
  try {
    const result = await read(
      sources.map(inputOf),
      job.overheard((notice) => notices.push(notice)),
    );
    for (const notice of notices) job.notify(notice);
    return result;
  } catch (error) {
    if (!(error instanceof SqlError) || error.code !== SqlState.characterNotInRepertoire) throw error;
    const presumed = sources.filter(({ isPresumed }) => isPresumed);
    const revised = await guessEncodings(sources, presumed, job);
    if (revised.every(({ file }, i) => file === sources[i].file)) throw error;
    return read(revised.map(inputOf), job);
  }
}
