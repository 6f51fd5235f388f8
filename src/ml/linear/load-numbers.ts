import { allocate } from "../../columns/memory.ts";
import type { TaskContext } from "../../runtime/task.ts";
import { createEncoder } from "../features/encode.ts";
import type { Input } from "../features/inputs.ts";
import type { TrainingSet } from "../training-set.ts";
import { type LoadedTerm, scanFeature } from "./blocks.ts";
import { hasSafeSize, type Moments, momentsOf, normalize } from "./moments.ts";

/** A double for each training row, and NaN for NULL. */
export function readInput(set: TrainingSet, input: Input, context: TaskContext): Float64Array {
  const values = allocate(Float64Array, set.rows);
  const encode = createEncoder(input, set.features[input.feature].type);
  scanFeature(set, input.feature, context, (vector, first) => encode(vector, values.subarray(first)));
  return values;
}

function loadedNumbers(input: Input, parts: Float64Array[], moments: Moments, unit: number): LoadedTerm {
  return {
    term: { kind: "number", feature: input.feature, input },
    blocks: [{ kind: "dense", column: 0, parts }],
    means: Float64Array.of(moments.mean),
    deviations: Float64Array.of(moments.deviation),
    units: Float64Array.of(unit),
  };
}

/** Takes over `values`, which are those of `readInput`. */
export function loadValues(set: TrainingSet, input: Input, values: Float64Array): LoadedTerm {
  const moments = normalize(values, set.weights);
  return loadedNumbers(input, [values], moments, moments.unit);
}

/** The table's own arrays, if they hold just the feature's training rows as plain doubles. */
function doublesInPlace(set: TrainingSet, feature: number): Float64Array[] | null {
  if (set.features[feature].type.kind === "decimal") return null;
  const parts = set.groups.flatMap(({ kept, columns: { [feature]: vector } }) =>
    kept === null && vector.encoding === "float64" && vector.nulls === null ? [vector.values] : [],
  );
  return parts.length === set.groups.length ? parts : null;
}

/** Doubles that need no repair are not copied, since a copy costs as much as several iterations. */
export function loadNumbers(set: TrainingSet, feature: number, context: TaskContext): LoadedTerm {
  const input: Input = { kind: "number", feature };
  const parts = doublesInPlace(set, feature);
  const moments = parts && momentsOf(parts, set.weights);
  if (parts && moments && !moments.hasMissing && hasSafeSize(moments)) return loadedNumbers(input, parts, moments, 1);
  return loadValues(set, input, readInput(set, input, context));
}
