// What the tables that index by a number itself share.
import type { NumberVector } from "../../columns/vector.ts";
import { compileLoop, forEachRow } from "../codegen.ts";

/** The whole numbers from `low` up to `low + span`. */
export interface Range {
  readonly low: number;
  readonly span: number;
}

/** Tells apart the vectors that need loops of their own. */
export const shapeOf = ({ encoding, nulls }: NumberVector): string => (nulls ? `${encoding}?` : encoding);

type BoundsLoop = (vector: NumberVector, bounds: Float64Array) => boolean;

const boundsLoops = new Map<string, BoundsLoop>();

function boundsLoop(vector: NumberVector): BoundsLoop {
  const shape = shapeOf(vector);
  const body = `const value = values[i];
    ${vector.encoding === "float64" ? "if (Math.floor(value) !== value) return false;" : ""}
    if (value < bounds[0]) bounds[0] = value;
    if (value > bounds[1]) bounds[1] = value;`;
  const loop =
    boundsLoops.get(shape) ??
    compileLoop<BoundsLoop>(`function widenBounds({ values, nulls, length }, bounds) {
      // ${shape}
      ${forEachRow(vector.nulls ? `if (nulls[i] === 0) { ${body} }` : body)}
      return true;
    }`);
  boundsLoops.set(shape, loop);
  return loop;
}

/** Leaves room to widen a range without leaving the safe integers. */
const LARGEST_KEY = 2 ** 52;

/** The range of the values that are not NULL; or null if some are not whole, or are huge. */
export function rangeOf(vectors: readonly NumberVector[]): Range | null {
  const bounds = Float64Array.of(Infinity, -Infinity);
  if (!vectors.every((vector) => boundsLoop(vector)(vector, bounds))) return null;
  const [low, high] = bounds;
  if (low > high) return { low: 0, span: 0 };
  return low >= -LARGEST_KEY && high <= LARGEST_KEY ? { low: low + 0, span: high - low + 1 } : null;
}

/**
 * Source that gives row `i` of `vector` an `offset` in `range`, which means something only if `isWhole` holds and it is
 * below `span`, unsigned. Each of those names, and `values` and `nulls`, ends in `suffix`.
 */
export function offsetSource(
  vector: NumberVector,
  suffix: string,
): { declarations: string; statements: string; isWhole: string } {
  const isFloat = vector.encoding === "float64";
  const named = (source: string): string => source.replaceAll("#", suffix);
  return {
    declarations: named(`// ${shapeOf(vector)}
      const { values: values#, nulls: nulls# } = vector#;
      const low# = ${isFloat ? "+range#.low" : "range#.low | 0"}, span# = range#.span >>> 0;`),
    statements: named("const value# = values#[i], offset# = (value# - low#) | 0;"),
    isWhole: isFloat ? named("offset# + low# === value#") : "true",
  };
}
