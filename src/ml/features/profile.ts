import { Interner } from "../../columns/interner.ts";
import { type Field, isInteger } from "../../columns/types.ts";
import { featureSample, sampleRows, type TrainingSet } from "../training-set.ts";
import { createEncoder, encodeAll, textEncoder } from "./encode.ts";
import type { Input, InputSource } from "./inputs.ts";

const SAMPLED_NUMBERS = 100_000;
const SAMPLED_TEXTS = 1_000_000;
const MOST_CATEGORIES = 16_000;
/** Up to this many categories, even one that occurs once is kept. */
const FEW_CATEGORIES = 254;
/** In fewer rows than this, values may all differ by chance. */
const FEWEST_IDENTIFIERS = 50;

/** What a sample of the training rows tells about one input. */
export interface InputProfile {
  readonly input: Input;
  /** The sample's values in ascending order, without NULLs. Empty for a category. */
  readonly sorted: Float64Array;
  readonly looksLikeIdentifier: boolean;
}

function profileCategories(set: TrainingSet, feature: number): InputProfile {
  const sample = sampleRows(set.rows, SAMPLED_TEXTS);
  const seen = new Interner();
  const encode = textEncoder((bytes, start, end) => seen.intern(bytes, start, end) + 1);
  const codes = encodeAll(encode, featureSample(set, feature, sample), new Float64Array(sample.length));
  const counts = new Int32Array(seen.size);
  let present = 0;
  for (const code of codes) {
    if (Number.isNaN(code)) continue;
    counts[code - 1]++;
    present++;
  }
  // Equally frequent categories are kept or dropped together, so that neither names nor order decide.
  const tooRare = seen.size <= FEW_CATEGORIES ? 0 : (counts.toSorted()[seen.size - MOST_CATEGORIES - 1] ?? 1);
  const { bytes, offsets } = seen.toVector();
  const kept = new Interner();
  for (let id = 0; id < seen.size; id++) if (counts[id] > tooRare) kept.intern(bytes, offsets[id], offsets[id + 1]);
  return {
    input: { kind: "category", feature, categories: kept.toState() },
    sorted: new Float64Array(0),
    looksLikeIdentifier: present >= FEWEST_IDENTIFIERS && seen.size >= 0.95 * present,
  };
}

/** Whole numbers that never repeat, and either count the rows or are named like a key. */
function isSerialNumber({ name, type }: Field, sorted: Float64Array, rows: number): boolean {
  if (!isInteger(type) || sorted.length < FEWEST_IDENTIFIERS) return false;
  if (sorted.some((value, index) => value === sorted[index + 1])) return false;
  return (
    sorted[sorted.length - 1] - sorted[0] < 2 * rows || /(^|[_ ])(id|key)$/i.test(name) || /[a-z]I[dD]$/.test(name)
  );
}

export function profileInput(set: TrainingSet, source: InputSource): InputProfile {
  if (source.kind === "category") return profileCategories(set, source.feature);
  const field = set.features[source.feature];
  const sample = sampleRows(set.rows, SAMPLED_NUMBERS);
  const parts = featureSample(set, source.feature, sample);
  const values = encodeAll(createEncoder(source, field.type), parts, new Float64Array(sample.length)).sort();
  const sorted = values.subarray(0, values.findLastIndex((value) => !Number.isNaN(value)) + 1);
  return { input: source, sorted, looksLikeIdentifier: isSerialNumber(field, sorted, set.rows) };
}
