const FEWEST_TO_SPREAD = 1024;
const VALUES_PER_BUCKET = 4;
const LONGEST_INSERTION = 32;

function insertionSort(values: Float64Array, start: number, end: number): void {
  for (let next = start + 1; next < end; next++) {
    const value = values[next];
    let at = next;
    for (; at > start && values[at - 1] > value; at--) values[at] = values[at - 1];
    values[at] = value;
  }
}

/**
 * Sorts in place, as `values.sort()` does but for the order of 0 and -0, and several times as fast on scores: it first
 * spreads the values over buckets of equal width. A crowded bucket is left to the native sort.
 */
export function sortNumbers(values: Float64Array): Float64Array {
  const { length } = values;
  if (length < FEWEST_TO_SPREAD) return values.sort();
  let [least, greatest] = [Infinity, -Infinity];
  for (let i = 0; i < length; i++) {
    least = Math.min(least, values[i]);
    greatest = Math.max(greatest, values[i]);
  }
  const buckets = Math.floor(length / VALUES_PER_BUCKET);
  const scale = (buckets - 1) / (greatest - least);
  // NaN, infinities and equal values leave no width to divide.
  if (!(scale > 0 && scale < Infinity)) return values.sort();
  const starts = new Int32Array(buckets + 1);
  for (let i = 0; i < length; i++) starts[((values[i] - least) * scale) | 0]++;
  for (let bucket = 1; bucket <= buckets; bucket++) starts[bucket] += starts[bucket - 1];
  const given = values.slice();
  for (let i = 0; i < length; i++) values[--starts[((given[i] - least) * scale) | 0]] = given[i];
  for (let bucket = 0; bucket < buckets; bucket++) {
    const [start, end] = [starts[bucket], starts[bucket + 1]];
    if (end - start > LONGEST_INSERTION) values.subarray(start, end).sort();
    else insertionSort(values, start, end);
  }
  return values;
}
