import { formatDecimal, shortestReal } from "../../columns/text.ts";
import { type DataType, isFloat } from "../../columns/types.ts";
import { type Exact, toExact } from "../../columns/value.ts";
import { divideExact, type Rounding, scaleOf } from "../exact.ts";

/** A number as it is written: no zeros lead `whole`, and none end `fraction`. */
export interface Digits {
  readonly negative: boolean;
  readonly whole: string;
  readonly fraction: string;
}

/** `unscaled / 10 ** scale`. The scale may be negative. */
export type Scaled = readonly [unscaled: Exact, scale: number];

/** A finite number of any type. A floating-point one counts as the decimal that it prints as. */
export function scaledOf(value: Exact, type: DataType): Scaled {
  if (!isFloat(type)) return [value, scaleOf(type)];
  const [mantissa, exponent] = (type.kind === "real" ? shortestReal(Number(value)) : Number(value))
    .toExponential()
    .split("e");
  const [whole, fraction = ""] = mantissa.split(".");
  return [toExact(BigInt(whole + fraction)), fraction.length - Number(exponent)];
}

export function roundedDigits([unscaled, scale]: Scaled, places: number, rounding: Rounding): Digits {
  const kept = Math.min(scale, places);
  const rounded = kept < scale ? divideExact(unscaled, toExact(10n ** BigInt(scale - kept)), rounding) : unscaled;
  const text = kept < 0 ? rounded + "0".repeat(-kept) : formatDecimal(rounded, kept);
  const [whole, fraction = ""] = text.split(".");
  return { negative: rounded < 0, whole: whole.replace(/^-?0*/, ""), fraction: fraction.replace(/0+$/, "") };
}

export function groupDigits(whole: string, size = 3): string {
  const first = whole.length % size || size;
  let text = whole.slice(0, first);
  for (let at = first; at < whole.length; at += size) text += `,${whole.slice(at, at + size)}`;
  return text;
}
