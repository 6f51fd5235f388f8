import { type Exact, toExact } from "../../columns/value.ts";
import { rescale } from "../exact.ts";

// Each reader gives undefined for text that it cannot read, because try_cast would pay dearly for exceptions.

const BOOLEANS = new Map([
  ...["t", "true", "y", "yes", "on", "1"].map((word) => [word, true] as const),
  ...["f", "false", "n", "no", "off", "0"].map((word) => [word, false] as const),
]);

export function readBoolean(text: string): boolean | undefined {
  return BOOLEANS.get(text.trim().toLowerCase());
}

export function readInteger(text: string): Exact | undefined {
  const digits = text.trim();
  if (!/^[+-]?\d+$/.test(digits) || digits.length > 1000) return undefined;
  return digits.length <= 15 ? Number(digits) + 0 : toExact(BigInt(digits));
}

const NUMBER = /^([+-]?)(?=\.?\d)(\d*)(?:\.(\d*))?(?:e([+-]?\d+))?$/i;

export function readDouble(text: string): number | undefined {
  const trimmed = text.trim();
  if (NUMBER.test(trimmed)) return Number(trimmed);
  if (/^[+-]?inf(inity)?$/i.test(trimmed)) return trimmed[0] === "-" ? -Infinity : Infinity;
  return /^nan$/i.test(trimmed) ? Number.NaN : undefined;
}

/** More digits than any DECIMAL has, so that a value cut to this many is still out of range. */
const MOST_DIGITS = 60;

/** The unscaled value at `scale`, rounded half up. The caller checks the range. */
export function readDecimal(text: string, scale: number): Exact | undefined {
  const match = NUMBER.exec(text.trim());
  if (!match) return undefined;
  const [, sign, whole, fraction = "", exponent = "0"] = match;
  const digits = (whole + fraction).replace(/^0+/, "");
  const wanted = Math.min(digits.length - fraction.length + Number(exponent) + scale, MOST_DIGITS);
  if (wanted < 0 || digits === "") return 0;
  const withRoundingDigit = readInteger(sign + digits.slice(0, wanted + 1).padEnd(wanted + 1, "0")) as Exact;
  return rescale(withRoundingDigit, 1, 0);
}

/** The precision and scale that hold a number exactly as it is written. They may be more than a DECIMAL has. */
export function digitsOf(text: string): { precision: number; scale: number } | undefined {
  const match = NUMBER.exec(text.trim());
  if (!match) return undefined;
  const [, , whole, fraction = "", exponent = "0"] = match;
  const places = fraction.length - Number(exponent);
  const significant = (whole + fraction).replace(/^0+/, "").length;
  return { precision: Math.max(1, significant + Math.max(0, -places), places), scale: Math.max(0, places) };
}
