// Reads files in chunks, all at once. Each chunk guesses where its first record starts; this file checks the guesses
// against each other, and has the few chunks that guessed wrong read again.
import type { Job } from "../../runtime/job.ts";
import { mapItems } from "../../runtime/map.ts";
import { areTiny } from "../text-input.ts";
import type { Chunk, ChunkRequest, ReadPlan } from "./chunk.ts";
import { readChunksTask } from "./tasks.ts";

export interface ChunkedFile {
  readonly plan: ReadPlan;
  /** They hold every record once: the first starts with the data, and each other where the one before it ends. */
  readonly chunks: readonly Chunk[];
}

const CHUNK_ROWS = 100_000;
const FEWEST_CHUNK_BYTES = 256 << 10;
const MOST_CHUNK_BYTES = 16 << 20;
const FEWEST_REPORTED_BYTES = 16 << 20;

/** `chunkBytes` overrides the size that suits the file's records. */
export function requestsFor(plan: ReadPlan, chunkBytes?: number): ChunkRequest[] {
  const { dataStart, dataEnd, typicalRecordBytes } = plan.layout;
  const aim = Math.min(Math.max(CHUNK_ROWS * typicalRecordBytes, FEWEST_CHUNK_BYTES), MOST_CHUNK_BYTES);
  const dataBytes = Math.max(1, dataEnd - dataStart);
  const step = chunkBytes ?? Math.ceil(dataBytes / Math.ceil(dataBytes / aim));
  const requests: ChunkRequest[] = [];
  for (let start = dataStart; start < dataEnd; start += step) {
    const border = start === dataStart ? "known" : "unknown";
    requests.push({ plan, start, limit: Math.min(start + step, dataEnd), border });
  }
  return requests;
}

export function readChunks(
  requests: readonly ChunkRequest[],
  job: Job,
  onItemDone?: (index: number) => void,
): Promise<(Chunk | null)[]> {
  const inline = areTiny([...new Set(requests.map(({ plan }) => plan.file))]);
  return mapItems(job, readChunksTask, requests, requests.length, { inline, onItemDone });
}

function progressReporter(plans: readonly ReadPlan[], requests: readonly ChunkRequest[], job: Job) {
  const size = plans.reduce((sum, { file }) => sum + file.size, 0);
  if (size < FEWEST_REPORTED_BYTES) return undefined;
  const activity = `reading ${plans.length === 1 ? plans[0].file.name : `${plans.length} files`}`;
  let bytes = requests.reduce((rest, { start, limit }) => rest - (limit - start), size);
  return (index: number): void => {
    bytes += requests[index].limit - requests[index].start;
    job.report({ activity, done: Math.round(bytes / 1e6), total: Math.round(size / 1e6), unit: "MB" });
  };
}

export async function readRecords(plans: readonly ReadPlan[], job: Job, chunkBytes?: number): Promise<ChunkedFile[]> {
  const requests = plans.flatMap((plan) => requestsFor(plan, chunkBytes));
  const guesses = await readChunks(requests, job, progressReporter(plans, requests, job));

  // A chunk that starts wrong mostly falls into step and ends right, so all can be mended together.
  const retries = requests.flatMap(({ plan, limit, border }, index) => {
    const start = border === "known" ? limit : (guesses[index - 1]?.end ?? limit);
    const isWrong = start < limit && start !== guesses[index]?.start;
    return isWrong ? [{ plan, start, limit, border: "likely" as const, index }] : [];
  });
  const retried = await readChunks(retries, job);
  const secondGuesses = new Map(retries.map(({ index }, retry) => [index, retried[retry]]));

  const chunksOf = new Map(plans.map((plan) => [plan, [] as Chunk[]]));
  for (const [index, { plan, limit }] of requests.entries()) {
    const chunks = chunksOf.get(plan) as Chunk[];
    const start = chunks.at(-1)?.end ?? plan.layout.dataStart;
    if (start >= limit) continue;
    const chunk = [guesses[index], secondGuesses.get(index)].find((guess) => guess?.start === start);
    chunks.push(chunk ?? ((await readChunks([{ plan, start, limit, border: "known" }], job))[0] as Chunk));
  }
  return [...chunksOf].map(([plan, chunks]) => ({ plan, chunks }));
}
