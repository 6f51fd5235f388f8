const LITERAL: u32 = 0;
const NEAR_COPY: u32 = 1;
const COPY: u32 = 2;
/** From this length on, a literal's tag gives the number of bytes that hold its length. */
const LONG_LITERAL: u32 = 61;

/** Repeats earlier output. Where it overlaps itself, each step doubles the pattern until whole vectors can be copied. */
function repeat(to: u32, distance: u32, end: u32): void {
  const from = to - distance;
  for (; distance < 16 && to < end; to += distance, distance *= 2) v128.store(to, v128.load(from));
  for (; to < end; to += 16) v128.store(to, v128.load(to - distance));
}

/**
 * Expands the elements of a Snappy block, which follow its length, and says whether they fill the output exactly.
 * It may read and write up to 16 bytes past each end.
 */
export function expand(from: u32, inputEnd: u32, output: u32, outputEnd: u32): bool {
  let to = output;
  while (from < inputEnd) {
    const tag = u32(load<u8>(from++));
    const following = load<u32>(from);
    const kind = tag & 3;
    let length = (tag >> 2) + 1;
    if (kind === LITERAL) {
      if (length >= LONG_LITERAL) {
        const lengthBytes = length - LONG_LITERAL + 1;
        length = (following & (u32.MAX_VALUE >> (32 - 8 * lengthBytes))) + 1;
        from += lengthBytes;
        if (from > inputEnd || length === 0) return false;
      }
      if (length > inputEnd - from || length > outputEnd - to) return false;
      if (length > 512) memory.copy(to, from, length);
      else for (let i: u32 = 0; i < length; i += 16) v128.store(to + i, v128.load(from + i));
      from += length;
    } else {
      let distance = following;
      if (kind === NEAR_COPY) {
        length = ((tag >> 2) & 7) + 4;
        distance = ((tag >> 5) << 8) | (following & 0xff);
      } else if (kind === COPY) distance &= 0xffff;
      from += 1 << (kind - 1);
      if (distance - 1 >= to - output || length > outputEnd - to) return false;
      if (distance >= length && length <= 16) v128.store(to, v128.load(to - distance));
      else inline.always(repeat(to, distance, to + length));
    }
    to += length;
  }
  return from === inputEnd && to === outputEnd;
}
