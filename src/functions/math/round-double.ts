import { shortestReal } from "../../columns/text.ts";
import { toExact } from "../../columns/value.ts";
import type { InlineKernel } from "../declaration.ts";
import { divideExact, powerOfTen, type Rounding } from "../exact.ts";

/*
 * A double is rounded as the decimal that it prints as: 1.005 goes to 1.01, though the nearest double lies just below
 * the tie. No digits need be made for that. The tie is 100.5 / 100, and a correctly rounded division gives the very
 * double that "1.005" reads as, so comparing with it tells on which side the printed number lies.
 */

/** Below this, a scaled number and its tie have at most 15 digits, so no two of them read as the same double. */
const LARGEST_SCALED = 1e14;
const LARGEST_EXACT_POWER = 22;

function roundDigits(value: number, places: number, rounding: Rounding): number {
  const [mantissa, exponent] = value.toExponential().split("e");
  const [whole, fraction = ""] = mantissa.split(".");
  const dropped = fraction.length - Number(exponent) - places;
  if (dropped <= 0) return value + 0;
  // A double has at most 17 digits, so to drop more than 20 is the same as to drop 20.
  const kept = divideExact(toExact(BigInt(whole + fraction)), powerOfTen(Math.min(dropped, 20)), rounding);
  return Number(`${kept}e${-places}`);
}

export function roundDouble(value: number, places: number, rounding: Rounding): number {
  if (!Number.isFinite(value)) return value;
  if (places < 0 || places > LARGEST_EXACT_POWER || (rounding !== "halfUp" && rounding !== "halfEven")) {
    return roundDigits(value, places, rounding);
  }
  const unit = Number(powerOfTen(places));
  const size = Math.abs(value);
  const below = Math.floor(size * unit);
  if (below >= LARGEST_SCALED) return roundDigits(value, places, rounding);
  const tie = (below + 0.5) / unit;
  const goesUp = size > tie || (size === tie && (rounding === "halfUp" || below % 2 === 1));
  return (Math.sign(value) * (goesUp ? below + 1 : below)) / unit + 0;
}

export function roundReal(value: number, places: number, rounding: Rounding): number {
  // Spark rounds the widened value. Cutting that would take 0.7 to 0.6, as it is 0.69999998… in four bytes.
  return Math.fround(roundDouble(rounding === "down" ? shortestReal(value) : value, places, rounding));
}

/** `roundDouble`, half up, as an inline kernel. */
export function halfUpKernel(places: number): InlineKernel | undefined {
  if (places < 0 || places > LARGEST_EXACT_POWER) return undefined;
  const unit = powerOfTen(places);
  const below = `Math.floor(Math.abs(a) * ${unit})`;
  return {
    code: `Math.sign(a) * (${below} + +(Math.abs(a) >= (${below} + 0.5) / ${unit})) / ${unit} + 0`,
    guard: `Math.abs(a) * ${unit} < ${LARGEST_SCALED}`,
  };
}
