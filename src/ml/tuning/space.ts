import { SqlError, SqlState } from "../../columns/errors.ts";
import type { Choices } from "../../columns/options.ts";
import { randomBelow } from "../random.ts";

export const MOST_TRIALS = 1000;
const DEFAULT_TRIALS_IN_A_RANGE = 20;

export type Dimension = Choices & { readonly name: string };

/** For each dimension, the index of a candidate or a number in the range. */
export type Point = readonly number[];

export function labelAt(dimension: Dimension, coordinate: number): string {
  return dimension.kind === "candidates" ? dimension.labels[coordinate] : String(coordinate);
}

export function firstPoint(dimensions: readonly Choices[]): Point {
  return dimensions.map((dimension) => (dimension.kind === "candidates" ? 0 : dimension.low));
}

/** Points that between them hold every candidate and both ends of every range, so that each can be checked early. */
export function cornerPoints(dimensions: readonly Choices[]): Point[] {
  const first = firstPoint(dimensions);
  const others = (dimension: Choices): number[] =>
    dimension.kind === "range" ? [dimension.high] : [...dimension.labels.keys()].slice(1);
  return [
    first,
    ...dimensions.flatMap((dimension, i) => others(dimension).map((coordinate) => first.with(i, coordinate))),
  ];
}

function sizeOf(dimension: Choices): number {
  if (dimension.kind === "candidates") return dimension.labels.length;
  return dimension.integer || dimension.low === dimension.high ? dimension.high - dimension.low + 1 : Infinity;
}

function fullGrid(dimensions: readonly Choices[]): Point[] {
  return dimensions.reduce<Point[]>(
    (points, dimension) => {
      const coordinates = Array.from(
        { length: sizeOf(dimension) },
        (_, step) => (dimension.kind === "range" ? dimension.low : 0) + step,
      );
      return points.flatMap((point) => coordinates.map((coordinate) => [...point, coordinate]));
    },
    [[]],
  );
}

/** The value that lies `share` of the way through a dimension. Fractions keep four digits, to be read and typed again. */
function coordinateAt(dimension: Choices, share: number): number {
  if (dimension.kind === "candidates") return Math.floor(share * dimension.labels.length);
  const { low, high, log, integer } = dimension;
  const end = integer ? high + 1 : high;
  const value = log ? low * (end / low) ** share : low + share * (end - low);
  return Math.max(low, Math.min(high, integer ? Math.floor(value) : Number(value.toPrecision(4))));
}

function shuffled(count: number, seed: number): number[] {
  const order = Array.from({ length: count }, (_, index) => index);
  for (let last = count - 1; last > 0; last--) {
    const other = randomBelow(last + 1, seed, last);
    [order[last], order[other]] = [order[other], order[last]];
  }
  return order;
}

const MOST_DRAWS = 200;

/** A Latin hypercube: each dimension is cut into as many slices as there are points, and each slice gets one. */
function spreadPoints(dimensions: readonly Choices[], count: number, seed: number): Point[] {
  const points = new Map<string, Point>();
  // Where dimensions have few values, points may coincide, and further draws make up the number.
  for (let draw = 0; draw < MOST_DRAWS && points.size < count; draw++) {
    const slices = dimensions.map((_, i) => shuffled(count, randomBelow(2 ** 30, seed + draw, i)));
    for (let n = 0; n < count && points.size < count; n++) {
      const point = dimensions.map((dimension, i) => coordinateAt(dimension, (slices[i][n] + 0.5) / count));
      points.set(point.join(), point);
    }
  }
  return [...points.values()];
}

/** The points to try: the whole grid, or `wanted` of them spread over it. A range has no whole grid unless it is short. */
export function choosePoints(dimensions: readonly Choices[], wanted: number | null, seed: number): Point[] {
  const size = dimensions.reduce((product, dimension) => product * sizeOf(dimension), 1);
  const count = wanted ?? (dimensions.some(({ kind }) => kind === "range") ? DEFAULT_TRIALS_IN_A_RANGE : size);
  if (count > MOST_TRIALS) {
    throw new SqlError(
      SqlState.programLimitExceeded,
      `the candidates make ${size} combinations, and at most ${MOST_TRIALS} can be tried`,
      {
        hint: "Give num_trials to try only some of them.",
      },
    );
  }
  return size <= count ? fullGrid(dimensions) : spreadPoints(dimensions, count, seed);
}
