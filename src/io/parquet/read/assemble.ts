// Rebuilds NULLs, lists and structs from the levels of their leaves. For an optional list of optional numbers:
//
//   rows         [7, NULL]   NULL   []   [8]
//   repetition    0  1       0      0    0      0 starts a row, and 1 another item of the list
//   definition    3  2       0      1    3      from 1 there is a list, from 2 an item, and at 3 a number
import type { Allocator } from "../../../columns/memory.ts";
import { listVector, structVector, type Vector } from "../../../columns/vector.ts";
import { Damage } from "../faults.ts";
import type { Entries } from "./chunk-reader.ts";
import { type Leaf, leavesOf, type Node } from "./schema.ts";

function markBelow(levels: Int32Array, level: number, flags: Uint8Array): number {
  const { length } = flags;
  for (let i = 0; i < length; i++) flags[i] = (levels[i] - level) >>> 31;
  return length;
}

/** Which of a node's slots are NULL, and how many it has. `present` is the definition level at which it has one. */
function slotsOf(node: Node, present: number, entries: Entries, allocator: Allocator): [number, Uint8Array | null] {
  const { count, definitions, repetitions } = entries;
  const { definition, repetition } = node;
  if (!definitions && (!repetitions || node.kind === "leaf")) return [count, null];
  const nulls = allocator(Uint8Array, count);
  let length = 0;
  if (definitions && !repetitions) length = markBelow(definitions, definition, nulls);
  else if (repetitions) {
    for (let i = 0; i < count; i++) {
      const level = definitions ? definitions[i] : definition;
      if (repetitions[i] <= repetition && level >= present) nulls[length++] = (level - definition) >>> 31;
    }
  }
  return [length, nulls.includes(1) ? nulls.subarray(0, length) : null];
}

function offsetsOf(list: Node, present: number, entries: Entries, offsets: Int32Array): Int32Array {
  const { count, definitions } = entries;
  const repetitions = entries.repetitions as Int32Array;
  const { definition, repetition } = list;
  for (let i = 0, slot = 0, items = 0, hasItems = false; i < count; i++) {
    const level = definitions ? definitions[i] : definition + 1;
    if (repetitions[i] <= repetition) {
      if (level >= present) slot++;
      hasItems = level > definition;
    } else if (!hasItems || level <= definition) throw new Damage("a list that is empty has another item");
    if (hasItems && repetitions[i] <= repetition + 1) items++;
    offsets[slot] = items;
  }
  return offsets;
}

function hasNullKey(entries: Vector): boolean {
  return entries.encoding === "struct" && entries.fields[0].nulls?.includes(1) === true;
}

export function assemble(column: Node, entriesOf: (leaf: Leaf) => Entries, allocator: Allocator): Vector {
  function vectorOfNode(node: Node, present: number): Vector {
    // Every leaf below a node tells the same of it.
    const entries = entriesOf(leavesOf(node)[0]);
    const [length, nulls] = slotsOf(node, present, entries, allocator);
    if (node.kind === "leaf") return entries.values.finish(nulls);
    if (node.kind === "struct") {
      const fields = node.fields.map((field) => vectorOfNode(field, present));
      if (fields.some((field) => field.length !== length)) throw new Damage("the fields of a group differ in length");
      return structVector(length, fields, nulls);
    }
    const offsets = offsetsOf(node, present, entries, allocator(Int32Array, length + 1));
    const items = vectorOfNode(node.item, node.definition + 1);
    if (node.type.kind === "map" && hasNullKey(items)) throw new Damage("a map has a NULL key");
    return listVector(offsets, items, nulls);
  }
  return vectorOfNode(column, 0);
}
