// Reads all the records once, to find their types. Files are cut into chunks of a fixed size, and each thread guesses
// where its chunk's first record starts. A guess is right if the chunk before ends there; if not, it is read again.
import { SqlError, SqlState } from "../../columns/errors.ts";
import type { RowGroup } from "../../columns/table.ts";
import { arrayOf, type DataType, type Field, mapOf, STRING, sameName, structOf } from "../../columns/types.ts";
import type { Job } from "../../runtime/job.ts";
import { mapItems } from "../../runtime/map.ts";
import { withDistinctNames } from "../distinct-names.ts";
import type { Contents, Inspection } from "../format.ts";
import { areTiny, readAsText, type TextInput } from "../text-input.ts";
import type { Chunk, Findings, Kept, Spec, Survey } from "./chunks.ts";
import { storedTypeOf } from "./declared.ts";
import type { Layout } from "./framing.ts";
import type { JsonOptions } from "./options.ts";
import type { Stretch } from "./records.ts";
import { errorOf, notifyOfChanges } from "./report.ts";
import { fieldsOf, type Shape, Shaper } from "./shape.ts";
import { layoutTask, settleTask, surveyTask } from "./tasks.ts";

const CHUNK_BYTES = 4 << 20;
/** Chunks are checked a wave at a time, so that a fault near the start of a large file is reported soon. */
const WAVE_CHUNKS = 64;

interface Reading {
  readonly inputs: readonly TextInput[];
  readonly survey: Survey;
  readonly job: Job;
  readonly inline: boolean;
  readonly chunkBytes: number;
}

interface Surveyed {
  readonly input: TextInput;
  readonly stretch: Stretch;
  readonly findings: Findings;
}

function chunksOf(input: TextInput, layout: Layout, size: number): { input: TextInput; chunk: Chunk }[] {
  const { file } = input;
  return Array.from({ length: Math.ceil((file.size - input.start) / size) }, (_, i) => {
    const start = input.start + i * size;
    return {
      input,
      chunk: { ...layout, file, start, end: Math.min(start + size, file.size), isFirst: i === 0, isGuess: i > 0 },
    };
  });
}

async function surveyAll(
  { inputs, survey, job, inline, chunkBytes }: Reading,
  layouts: readonly Layout[],
): Promise<{ surveyed: Surveyed[]; shape: Shape }> {
  const all = inputs.flatMap((input, i) => chunksOf(input, layouts[i], chunkBytes));
  const run = (chunks: readonly Chunk[]): Promise<(Findings | null)[]> =>
    mapItems(job, surveyTask, { chunks, survey }, chunks.length, { inline });
  const shaper = new Shaper(survey.options);
  const surveyed: Surveyed[] = [];
  let next = 0;
  for (let first = 0; first < all.length; first += WAVE_CHUNKS) {
    const wave = all.slice(first, first + WAVE_CHUNKS);
    const guessed = await run(wave.map(({ chunk }) => chunk));
    for (const [i, { input, chunk }] of wave.entries()) {
      const start = chunk.isFirst ? chunk.start : next;
      if (start >= chunk.end) continue;
      const [outcome] = guessed[i]?.start === start ? [guessed[i]] : await run([{ ...chunk, start, isGuess: false }]);
      const { shape, ...findings } = outcome as Findings;
      const fault = (survey.options.mode === "FAILFAST" && findings.unfit.first) || findings.failure;
      if (fault) throw await errorOf(input, fault, job);
      if (shape) shaper.merge(shape);
      surveyed.push({ input, stretch: { ...chunk, start }, findings });
      next = findings.next;
    }
    job.report({
      activity: `reading ${wave[0].input.file.name}`,
      done: first + wave.length,
      total: all.length,
      unit: "chunks",
    });
  }
  return { surveyed, shape: shaper.root };
}

/** Names match in any letter case, so keys that differ only in that get a suffix, as columns do. */
function withDistinctFields(type: DataType): DataType {
  if (type.kind === "array") return arrayOf(withDistinctFields(type.element));
  if (type.kind === "map") return mapOf(type.key, withDistinctFields(type.value));
  if (type.kind !== "struct") return type;
  return structOf(
    withDistinctNames(type.fields.map(({ name, type: inner }) => ({ name, type: withDistinctFields(inner) }))),
  );
}

function notifyOfAbsent(declared: readonly Field[], surveyed: readonly Surveyed[], { survey, job }: Reading): void {
  if (surveyed.every(({ findings }) => findings.rows === 0)) return;
  const present = new Set(surveyed.flatMap(({ findings }) => findings.present));
  for (const [index, { name }] of declared.entries()) {
    if (present.has(index) || sameName(name, survey.options.column_name_of_corrupt_record)) continue;
    job.notify({ severity: "notice", message: `no record has the key "${name}", so that column is all NULL` });
  }
}

/** The groups of each chunk in the table's types, or undefined unless all were kept. */
async function keptGroups(
  surveyed: readonly Surveyed[],
  specs: readonly Spec[],
  { survey, job, inline }: Reading,
): Promise<(readonly RowGroup[])[] | undefined> {
  if (!survey.keepsRows || surveyed.some(({ findings }) => !findings.kept)) return undefined;
  const chunks = surveyed.map(({ findings }, i) => ({ spec: specs[i], kept: findings.kept as Kept }));
  const settled = JSON.stringify(specs[0]?.columns.fields);
  const unsettled = chunks.filter(({ kept }) => JSON.stringify(kept.fields) !== settled);
  const groups = await mapItems(job, settleTask, unsettled, unsettled.length, { inline });
  const changed = new Map(unsettled.map((chunk, i) => [chunk, groups[i]]));
  return chunks.map((chunk) => changed.get(chunk) ?? chunk.kept.groups);
}

async function inspectText(reading: Reading): Promise<Contents[]> {
  const { inputs, job, inline } = reading;
  const { options, declared } = reading.survey;
  const layouts = await mapItems(job, layoutTask, { inputs, options }, inputs.length, { inline });
  let { surveyed, shape } = await surveyAll(reading, layouts);
  if (shape.values)
    ({ surveyed, shape } = await surveyAll(
      reading,
      layouts.map((layout) => ({ ...layout, holdsValues: true })),
    ));
  const columns = { fields: declared ?? fieldsOf(shape, options, STRING), isDeclared: declared !== undefined, options };
  if (!declared && columns.fields.length === 0) {
    throw new SqlError(
      SqlState.badFileFormat,
      `file "${inputs[0].file.name}" has no record with a key, so its columns are not known`,
      {
        hint: "Declare them, as in CREATE VIEW v (name type, ...) USING json ...",
      },
    );
  }
  await notifyOfChanges(surveyed, options, job);
  if (declared) notifyOfAbsent(declared, surveyed, reading);
  const specs = surveyed.map(({ stretch, findings }) => ({
    stretch,
    columns,
    isSound: findings.unfit.count + findings.malformed.count === 0,
  }));
  const groups = await keptGroups(surveyed, specs, reading);
  const fields = columns.fields.map(({ name, type }) => ({
    name,
    type: (declared ? storedTypeOf : withDistinctFields)(type),
  }));
  const chunksByInput = new Map(inputs.map((input) => [input, [] as number[]]));
  for (const [index, { input }] of surveyed.entries()) chunksByInput.get(input)?.push(index);
  return Array.from(chunksByInput, ([input, chunks], i): Contents => {
    const described = {
      fields,
      details: [...input.details, ["layout", layouts[i].isArray ? "array" : "sequence"] as const],
    };
    if (groups) return { ...described, groups: chunks.flatMap((index) => groups[index]) };
    return {
      ...described,
      parts: chunks.map((index) => ({ rows: surveyed[index].findings.rows, spec: specs[index] })),
    };
  });
}

export function inspectJson(
  { files, options, declared, keepsRows, job }: Inspection<JsonOptions>,
  chunkBytes = CHUNK_BYTES,
): Promise<Contents[]> {
  return readAsText(files, options.encoding, job, (inputs, readingJob) => {
    const inline = areTiny(inputs.map(({ file }) => file));
    return inspectText({ inputs, survey: { options, declared, keepsRows }, job: readingJob, inline, chunkBytes });
  });
}
