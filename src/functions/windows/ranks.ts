import { SqlError, SqlState } from "../../columns/errors.ts";
import { scratch } from "../../columns/memory.ts";
import { BIGINT, type DataType, DOUBLE, INT } from "../../columns/types.ts";
import { float64Vector, type Int32Vector, type Vector } from "../../columns/vector.ts";
import { type SqlFunction, type WindowOverload, type WindowRows, windowFunction } from "../declaration.ts";
import { overloads } from "../overloads.ts";

const exampleOf = (call: string): string =>
  `SELECT ${call} OVER (ORDER BY x) FROM VALUES (10), (20), (20), (30), (40) AS t(x) ORDER BY 1`;

interface Rank {
  name: string;
  description: string;
  result: DataType;
  example: string;
  fill(ranks: Float64Array, rows: WindowRows): void;
}

const RANKS: Rank[] = [
  {
    name: "row_number",
    description: "The row's position in its partition, from 1.",
    result: BIGINT,
    example: "1; 2; 3; 4; 5",
    fill(ranks, { partitions }) {
      for (let i = 0; i < ranks.length; i++) ranks[i] = i - partitions.start[i] + 1;
    },
  },
  {
    name: "rank",
    description: "The position of the first row that ties with this one, so that ties leave gaps.",
    result: BIGINT,
    example: "1; 2; 2; 4; 5",
    fill(ranks, { partitions, peers }) {
      for (let i = 0; i < ranks.length; i++) ranks[i] = peers.start[i] - partitions.start[i] + 1;
    },
  },
  {
    name: "dense_rank",
    description: "The rank without gaps.",
    result: BIGINT,
    example: "1; 2; 2; 3; 4",
    fill(ranks, { partitions, peers }) {
      for (let i = 0; i < ranks.length; i++) {
        ranks[i] = i === partitions.start[i] ? 1 : ranks[i - 1] + Number(i === peers.start[i]);
      }
    },
  },
  {
    name: "percent_rank",
    description: "The share of the partition's other rows that rank before this one.",
    result: DOUBLE,
    example: "0; 0.25; 0.25; 0.75; 1",
    fill(ranks, { partitions: { start, end }, peers }) {
      for (let i = 0; i < ranks.length; i++)
        ranks[i] = (peers.start[i] - start[i]) / Math.max(end[i] - start[i] - 1, 1);
    },
  },
  {
    name: "cume_dist",
    description: "The share of the partition's rows that rank before this one or tie with it.",
    result: DOUBLE,
    example: "0.2; 0.6; 0.6; 0.8; 1",
    fill(ranks, { partitions: { start, end }, peers }) {
      for (let i = 0; i < ranks.length; i++) ranks[i] = (peers.end[i] - start[i]) / (end[i] - start[i]);
    },
  },
];

function rankFunction({ name, description, result, example, fill }: Rank): SqlFunction {
  const compute = (rows: WindowRows): Vector => {
    const values = scratch(Float64Array, rows.length);
    fill(values, rows);
    return float64Vector(values);
  };
  return windowFunction({
    name,
    syntax: `${name}()`,
    description,
    example: [exampleOf(`${name}()`), example],
    resolve: overloads<WindowOverload>({ parameters: [], result, compute }),
  });
}

/** A partition's first row says how many tiles it has. */
function computeTiles({ length, partitions }: WindowRows, [argument]: readonly Vector[]): Vector {
  const { values: tileCounts, nulls: missing } = argument as Int32Vector;
  const tiles = scratch(Float64Array, length);
  const nulls = missing && scratch(Uint8Array, length);
  for (let start = 0; start < length; start = partitions.end[start]) {
    const end = partitions.end[start];
    if (missing?.[start]) {
      nulls?.fill(1, start, end);
      continue;
    }
    const tileCount = tileCounts[start];
    if (tileCount <= 0) throw new SqlError(SqlState.invalidParameterValue, "the number of tiles must be positive");
    const smallSize = Math.floor((end - start) / tileCount);
    const largeTiles = (end - start) % tileCount;
    for (let tile = 1, row = start; row < end; tile++) {
      const tileEnd = row + smallSize + Number(tile <= largeTiles);
      while (row < tileEnd) tiles[row++] = tile;
    }
  }
  return float64Vector(tiles, nulls);
}

export const ranks: readonly SqlFunction[] = [
  ...RANKS.map(rankFunction),
  windowFunction({
    name: "ntile",
    syntax: "ntile(n)",
    description: "Which of n nearly equal parts of its partition the row is in, from 1. The larger parts come first.",
    example: [exampleOf("ntile(3)"), "1; 1; 2; 2; 3"],
    resolve: overloads<WindowOverload>({ parameters: [INT], result: BIGINT, compute: computeTiles }),
  }),
];
