/** "1 row", "12,000 rows". */
export function counted(count: number, noun: string, plural = `${noun}s`): string {
  return `${String(count).replace(/\B(?=(\d{3})+$)/g, ",")} ${count === 1 ? noun : plural}`;
}

/** A measurement to the four digits that a reader cares about. */
export function rounded(value: number): string {
  return String(Number(value.toPrecision(4)));
}
