// MurmurHash3, the 32-bit variant for x86. Hashes and seeds are signed 32-bit integers.

const rotateLeft = (word: number, bits: number): number => (word << bits) | (word >>> (32 - bits));

const scramble = (word: number): number => Math.imul(rotateLeft(Math.imul(word, 0xcc9e2d51), 15), 0x1b873593);

function addWord(state: number, word: number): number {
  return (Math.imul(rotateLeft(state ^ scramble(word), 13), 5) + 0xe6546b64) | 0;
}

/** `end - start` is a multiple of four. */
function addWords(seed: number, bytes: Uint8Array, start: number, end: number): number {
  let state = seed;
  for (let i = start; i < end; i += 4) {
    state = addWord(state, bytes[i] | (bytes[i + 1] << 8) | (bytes[i + 2] << 16) | (bytes[i + 3] << 24));
  }
  return state;
}

function finish(state: number, byteCount: number): number {
  let hash = state ^ byteCount;
  hash = Math.imul(hash ^ (hash >>> 16), 0x85ebca6b);
  hash = Math.imul(hash ^ (hash >>> 13), 0xc2b2ae35);
  return hash ^ (hash >>> 16);
}

export function murmur3Int(word: number, seed: number): number {
  return finish(addWord(seed, word), 4);
}

export function murmur3Long(low: number, high: number, seed: number): number {
  return finish(addWord(addWord(seed, low), high), 8);
}

/** The standard hash of `bytes[start .. end)`, which is also the one in MLlib's HashingTF. */
export function murmur3Bytes(bytes: Uint8Array, start: number, end: number, seed: number): number {
  const tailStart = end - ((end - start) & 3);
  let tail = 0;
  for (let i = end - 1; i >= tailStart; i--) tail = (tail << 8) | bytes[i];
  return finish(addWords(seed, bytes, start, tailStart) ^ scramble(tail), end - start);
}

/** The variant in Spark's SQL function `hash`, which takes each of the last one to three bytes as a signed word. */
export function sparkMurmur3Bytes(bytes: Uint8Array, start: number, end: number, seed: number): number {
  const tailStart = end - ((end - start) & 3);
  let state = addWords(seed, bytes, start, tailStart);
  for (let i = tailStart; i < end; i++) state = addWord(state, (bytes[i] << 24) >> 24);
  return finish(state, end - start);
}
