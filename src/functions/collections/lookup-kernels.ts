import { gather, unionNulls } from "../../columns/gather.ts";
import { scratch } from "../../columns/memory.ts";
import type { Value } from "../../columns/value.ts";
import {
  type BytesVector,
  boolVector,
  int32Vector,
  type ListVector,
  type StructVector,
  type Vector,
  withNulls,
} from "../../columns/vector.ts";

// Kernels that read arrays and maps where they lie, without making a value of each.

type Kernel = (args: readonly (Vector | null)[]) => Vector | null;

function pick(items: Vector, positions: Int32Array, missing: Uint8Array): Vector {
  const picked = gather(items, positions);
  return withNulls(picked, unionNulls(picked.nulls, missing.includes(1) ? missing : null));
}

export const lengthKernel: Kernel = ([list]) => {
  if (list?.encoding !== "list") return null;
  const lengths = scratch(Int32Array, list.length);
  for (let row = 0; row < lengths.length; row++) lengths[row] = list.offsets[row + 1] - list.offsets[row];
  return int32Vector(lengths, list.nulls);
};

/** `offset` counts from 0, or back from the end if negative. If it `mustExist`, a miss is left to `apply` to report. */
export function elementKernel(offset: number, { mustExist }: { mustExist: boolean }): Kernel {
  return ([list]) => {
    if (list?.encoding !== "list" || list.items.length === 0) return null;
    const { offsets, nulls, length } = list;
    const [positions, missing] = [scratch(Int32Array, length), scratch(Uint8Array, length)];
    for (let row = 0; row < length; row++) {
      const position = offsets[offset < 0 ? row + 1 : row] + offset;
      if (nulls?.[row]) missing[row] = 1;
      else if (position >= offsets[row] && position < offsets[row + 1]) positions[row] = position;
      else if (mustExist) return null;
      else missing[row] = 1;
    }
    return pick(list.items, positions, missing);
  };
}

function textMatcher({ offsets, bytes }: BytesVector, text: string): (position: number) => boolean {
  const wanted = Buffer.from(text);
  return (position) => {
    const start = offsets[position];
    if (offsets[position + 1] - start !== wanted.length) return false;
    for (let i = 0; i < wanted.length; i++) if (bytes[start + i] !== wanted[i]) return false;
    return true;
  };
}

function keyMatcher(keys: Vector, key: Value): ((position: number) => boolean) | null {
  if (keys.encoding === "utf8") return textMatcher(keys, key as string);
  if (keys.encoding === "dictionary") {
    const matches = textMatcher(keys.dictionary, key as string);
    return (position) => matches(keys.codes[position]);
  }
  const isPlain = (keys.encoding === "int32" || keys.encoding === "float64") && !Number.isNaN(key);
  return isPlain ? (position) => keys.values[position] === key : null;
}

function lookUp({ offsets, nulls, length, items }: ListVector, key: Value): Vector | null {
  const [keys, values] = (items as StructVector).fields;
  const matches = keyMatcher(keys, key);
  if (!matches) return null;
  const [positions, missing] = [scratch(Int32Array, length), scratch(Uint8Array, length)];
  for (let row = 0; row < length; row++) {
    let position = offsets[row];
    while (position < offsets[row + 1] && !matches(position)) position++;
    if (position === offsets[row + 1] || nulls?.[row]) missing[row] = 1;
    else positions[row] = position;
  }
  return pick(values, positions, missing);
}

/** It declines arrays that hold NULLs, whose answer may be NULL. */
export function containsKernel(value: Value): Kernel {
  return ([list]) => {
    const matches = list?.encoding === "list" && !list.items.nulls && keyMatcher(list.items, value);
    if (!matches) return null;
    const { offsets, length, nulls } = list;
    const found = scratch(Uint8Array, length);
    for (let row = 0; row < length; row++) {
      for (let at = offsets[row]; at < offsets[row + 1] && !found[row]; at++) found[row] = Number(matches(at));
    }
    return boolVector(found, nulls);
  };
}

export function mapValueKernel(key: Value): Kernel {
  return ([map]) => (map?.encoding === "list" && map.items.length > 0 ? lookUp(map, key) : null);
}
