/** A whole number of up to 128 bits. It is a `number` exactly when it is a safe integer, so `===` compares two. */
export type Exact = number | bigint;

/**
 * One value outside a vector. Its type is known from context.
 *
 * | type | value |
 * | --- | --- |
 * | TINYINT to INT, REAL, DOUBLE | number |
 * | BIGINT | Exact |
 * | DECIMAL | Exact, unscaled: 1.50 in DECIMAL(3,2) is 150 |
 * | DATE | days since 1970-01-01 |
 * | TIMESTAMP, TIMESTAMPTZ | Exact microseconds since 1970-01-01 |
 * | INTERVAL | [months, Exact microseconds] |
 * | ARRAY; STRUCT; MAP | its elements; its fields in order; [key, value] pairs |
 */
export type Value = null | boolean | number | bigint | string | Uint8Array | Value[];

export type Interval = [months: number, micros: Exact];

const MAX_SAFE = BigInt(Number.MAX_SAFE_INTEGER);

export function toExact(value: bigint): Exact {
  return value >= -MAX_SAFE && value <= MAX_SAFE ? Number(value) : value;
}

/** Orders by code point, which is the order of the UTF-8 bytes; JavaScript's own `<` orders by UTF-16 unit. */
export function compareStrings(a: string, b: string): number {
  if (a === b) return 0;
  const shared = Math.min(a.length, b.length);
  for (let i = 0; i < shared; i++) {
    if (a.charCodeAt(i) !== b.charCodeAt(i)) return (a.codePointAt(i) as number) - (b.codePointAt(i) as number);
  }
  return a.length - b.length;
}

/** A total order on values of one type: NULL first, NaN last and equal to itself, nested values part by part. */
export function compareValues(a: Value, b: Value): number {
  if (a === b) return 0;
  if (a === null) return -1;
  if (b === null) return 1;
  if (typeof a === "string") return compareStrings(a, b as string);
  if (a instanceof Uint8Array) return Buffer.compare(a, b as Uint8Array);
  if (Array.isArray(a)) {
    const other = b as Value[];
    for (let i = 0; i < a.length && i < other.length; i++) {
      const order = compareValues(a[i], other[i]);
      if (order !== 0) return order;
    }
    return a.length - other.length;
  }
  if (a < b) return -1;
  if (a > b) return 1;
  return Number(Number.isNaN(a)) - Number(Number.isNaN(b));
}

/** Text that is equal for two values of one type exactly when they are not distinct. */
export function valueKey(value: Value): string {
  if (typeof value === "string") return JSON.stringify(value);
  if (value instanceof Uint8Array) return `x${Buffer.from(value).toString("hex")}`;
  return Array.isArray(value) ? `[${value.map(valueKey).join(",")}]` : String(value);
}
