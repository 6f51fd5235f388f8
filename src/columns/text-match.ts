import { scratch } from "./memory.ts";
import type { BytesVector } from "./vector.ts";

/** Sets the flag of each row whose bytes are `wanted`. */
function flagEqual({ offsets, bytes, length }: BytesVector, wanted: Uint8Array, flags: Uint8Array): void {
  const size = wanted.length;
  for (let row = 0; row < length; row++) {
    const start = offsets[row];
    if (offsets[row + 1] - start !== size) continue;
    // Codes and names mostly differ at their ends.
    let at = size - 1;
    while (at >= 0 && bytes[start + at] === wanted[at]) at--;
    if (at < 0) flags[row] = 1;
  }
}

/** A byte per row: whether its text is one of `texts`. No string is made of any row. */
export function matchText(vector: BytesVector, texts: readonly Uint8Array[]): Uint8Array {
  const flags = scratch(Uint8Array, vector.length);
  for (const wanted of texts) flagEqual(vector, wanted, flags);
  return flags;
}
