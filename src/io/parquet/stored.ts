import { Physical, type SchemaElement } from "./metadata.ts";

/**
 * Values of a physical type, with no NULLs among them: the form between a page's encoding and a vector. They lie end
 * to end in `bytes`, a boolean in a byte, and a number with its lowest byte first and aligned for a typed array.
 */
export interface Stored {
  readonly count: number;
  readonly bytes: Uint8Array;
  /** Only for byte arrays of any length. The first is 0, and the last is the length of `bytes`. */
  readonly offsets?: Int32Array;
}

const WIDTHS: Record<number, number> = {
  [Physical.boolean]: 1,
  [Physical.int32]: 4,
  [Physical.int64]: 8,
  [Physical.int96]: 12,
  [Physical.float]: 4,
  [Physical.double]: 8,
  [Physical.bytes]: 0,
};

/** The bytes of one stored value, or 0 if they vary. It is undefined for a type that does not exist. */
export function widthOf({ type = -1, typeLength = 0 }: Omit<SchemaElement, "name">): number | undefined {
  return type === Physical.fixed && typeLength > 0 ? typeLength : WIDTHS[type];
}

/** Where a value starts in `bytes`, which is where the one before it ends. */
export function startOf({ count, bytes, offsets }: Stored, index: number): number {
  return offsets ? offsets[index] : index && index * (bytes.length / count);
}
