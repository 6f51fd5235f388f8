// Reads decimal digits eight at a time, which spares a mispredicted branch at the end of most numbers.
import { digitAt } from "./fields";

/** One more digit still fits in 64 bits while a number is below this. */
export const ROOM_FOR_DIGIT: u64 = 10 ** 18;
/** Eight more do while it is below this. */
const ROOM_FOR_WORD: u64 = 10 ** 11;
const BOTH_HALVES: u64 = 0x100000001;
const EVERY_BYTE: u64 = 0x01010101 * BOTH_HALVES;
const SMALL_POWERS = memory.data<u32>([1, 10, 100, 1000, 10_000, 100_000, 1_000_000, 10_000_000, 100_000_000]);

/** The number that the digits taken so far make, without the last `droppedDigits`, for which there was no room. */
export let digits: u64 = 0;
export let droppedDigits = 0;

export function resetDigits(): void {
  digits = 0;
  droppedDigits = 0;
}

/** Joins a digit per byte, the first lowest: 1,2,3,4,5,6,7,8 becomes 12,34,56,78, then 1234,5678, then 12345678. */
function joinDigits(word: u64): u64 {
  const pairs = (word * 10 + (word >> 8)) & (0x00ff00ff * BOTH_HALVES);
  const fours = (pairs * 100 + (pairs >> 16)) & (0xffff * BOTH_HALVES);
  return u32(fours * 10_000 + (fours >> 32));
}

/** Appends the run of digits at `at` to `digits`, and gives the address after it. */
export function takeDigits(at: usize, end: usize): usize {
  while (digits < ROOM_FOR_WORD) {
    const word = load<u64>(at) ^ (0x30 * EVERY_BYTE);
    const aboveNine = (word | (word + 0x76 * EVERY_BYTE)) & (0x80 * EVERY_BYTE);
    const count = min(usize(ctz(aboveNine) >> 3), end - at);
    if (count === 0) return at;
    digits = digits * load<u32>(SMALL_POWERS + 4 * count) + inline.always(joinDigits(word << (64 - 8 * count)));
    at += count;
    if (count < 8) return at;
  }
  for (; at < end && digitAt(at) <= 9; at++) {
    if (digits < ROOM_FOR_DIGIT) digits = digits * 10 + digitAt(at);
    else droppedDigits++;
  }
  return at;
}
