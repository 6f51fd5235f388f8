import { fieldAt, isNull, lengthOf, note, nulls, rows, startOf } from "./fields";
import { FIELD_BYTES, QUOTED, SAW_NULL } from "./protocol";

const MIXER: u64 = 0x2545f491 * 0x100000000 + 0x4f6cdd1d;

/** The first `length` bytes at `at`, where `length` is under 8. */
function loadTail(at: usize, length: u32): u64 {
  return load<u64>(at) & ((u64(1) << (8 * length)) - 1);
}

function hashOf(at: usize, length: u32): u32 {
  let hash = u64(length);
  for (; length >= 8; at += 8, length -= 8) hash = rotl<u64>((hash ^ load<u64>(at)) * MIXER, 29);
  hash = (hash ^ loadTail(at, length)) * MIXER;
  return u32(((hash ^ (hash >> 32)) * MIXER) >> 32);
}

function sameBytes(a: usize, b: usize, length: u32): bool {
  for (; length >= 8; a += 8, b += 8, length -= 8) if (load<u64>(a) !== load<u64>(b)) return false;
  return loadTail(a, length) === loadTail(b, length);
}

export function sameText(a: usize, b: usize): bool {
  return lengthOf(a) === lengthOf(b) && sameBytes(startOf(a), startOf(b), lengthOf(a));
}

/** Makes NULL of the fields that equal the field `word`. */
export function blankEqual(word: usize): void {
  for (let row = 0; row < rows; row++) if (sameText(fieldAt(row), word)) store<u32>(fieldAt(row), 0, 4);
}

/** Puts the field `word` in the place of each `""`. */
export function replaceEmpty(word: usize): void {
  for (let row = 0; row < rows; row++) {
    if (load<u32>(fieldAt(row), 4) === QUOTED) store<u64>(fieldAt(row), load<u64>(word));
  }
}

export function holdsText(): bool {
  for (let row = 0; row < rows; row++) if (lengthOf(fieldAt(row)) > 0) return true;
  return false;
}

export function markNulls(): void {
  let hasNull = false;
  for (let row = 0; row < rows; row++) {
    const isAbsent = isNull(fieldAt(row));
    store<u8>(nulls + row, isAbsent);
    hasNull = hasNull || isAbsent;
  }
  if (hasNull) note(SAW_NULL);
}

/** Lays the fields' text end to end, with an offset for each and one for the end, which it gives. */
export function copyText(offsets: usize, bytes: usize): u32 {
  let size: u32 = 0;
  for (let row = 0; row < rows; row++) {
    const start = startOf(fieldAt(row));
    const length = lengthOf(fieldAt(row));
    store<u32>(offsets + 4 * row, size);
    for (let i: u32 = 0; i < length; i += 16) v128.store(bytes + size + i, v128.load(start + i));
    size += length;
  }
  store<u32>(offsets + 4 * rows, size);
  return size;
}

/**
 * Writes a code per row, and at `entries` a field per distinct text. Gives their number, or -1 above `mostEntries`.
 * `slots` is a hash table of `slotCount` pairs of (hash, code + 1); the count is a power of two.
 */
export function encodeText(codes: usize, entries: usize, mostEntries: i32, slots: usize, slotCount: u32): i32 {
  memory.fill(slots, 0, 8 * slotCount);
  let count = 0;
  for (let row = 0; row < rows; row++) {
    const start = startOf(fieldAt(row));
    const length = lengthOf(fieldAt(row));
    const hash = inline.always(hashOf(start, length));
    let code: i32;
    for (let index = hash; ; index++) {
      const slot = slots + 8 * (index & (slotCount - 1));
      code = load<i32>(slot, 4) - 1;
      if (code < 0) {
        if (count === mostEntries) return -1;
        code = count++;
        store<u32>(slot, hash);
        store<i32>(slot, count, 4);
        store<u64>(entries + code * FIELD_BYTES, load<u64>(fieldAt(row)));
        break;
      }
      if (load<u32>(slot) !== hash) continue;
      const entry = entries + code * FIELD_BYTES;
      if (lengthOf(entry) === length && inline.always(sameBytes(startOf(entry), start, length))) break;
    }
    store<i32>(codes + 4 * row, code);
  }
  return count;
}
