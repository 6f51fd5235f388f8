// From the footer's flat list of schema elements to a tree for each column.
import { SqlState } from "../../../columns/errors.ts";
import { arrayOf, type DataType, mapOf, structOf } from "../../../columns/types.ts";
import { annotationOf } from "../annotations.ts";
import { Damage, Unreadable } from "../faults.ts";
import type { ReadOptions } from "../format.ts";
import { MOST_DEPTH, Repetition, type SchemaElement } from "../metadata.ts";
import { widthOf } from "../stored.ts";
import { type LeafType, leafTypeOf } from "./leaf-types.ts";

export interface Levels {
  /** How many optional and repeated fields lead here. A value is NULL where its entry's definition level is lower. */
  readonly definition: number;
  /** How many lists lie around it. */
  readonly repetition: number;
}

export interface Leaf extends Levels, LeafType {
  readonly kind: "leaf";
  /** Of its chunk in each row group. */
  readonly index: number;
  readonly physical: number;
  readonly width: number;
}

/** A map is a list of structs. */
export type Node =
  | Leaf
  | (Levels & { readonly kind: "list"; readonly type: DataType; readonly item: Node })
  | (Levels & { readonly kind: "struct"; readonly type: DataType; readonly fields: readonly Node[] });

export interface Column {
  readonly name: string;
  readonly node: Node;
}

interface Element extends SchemaElement {
  readonly children: readonly Element[];
}

function treeOf(schema: readonly SchemaElement[]): Element {
  let next = 0;
  const take = (depth: number): Element => {
    if (depth > MOST_DEPTH) throw new Unreadable(`over ${MOST_DEPTH} levels of nesting`, SqlState.programLimitExceeded);
    if (next === schema.length) throw new Damage("its schema is cut short");
    const element = { ...schema[next++], children: [] as Element[] };
    while (element.children.length < (element.numChildren ?? 0)) element.children.push(take(depth + 1));
    return element;
  };
  const root = take(0);
  if (next < schema.length) throw new Damage("its schema has fields outside the root");
  return root;
}

const isRepeated = ({ repetition }: Element): boolean => repetition === Repetition.repeated;
const inside = ({ definition, repetition }: Levels): Levels => ({
  definition: definition + 1,
  repetition: repetition + 1,
});
const listOf = (item: Node, levels: Levels): Node => ({ kind: "list", ...levels, type: arrayOf(item.type), item });

/** Old writers left out the middle level of a list, so that the repeated field is itself the element. */
function isLegacyElement(repeated: Element, list: Element): boolean {
  const { children, name } = repeated;
  return children.length !== 1 || isRepeated(children[0]) || name === "array" || name === `${list.name}_tuple`;
}

export function columnsOf(schema: readonly SchemaElement[], options: ReadOptions): Column[] {
  let leafCount = 0;

  function leafOf(element: Element, levels: Levels): Leaf {
    const width = widthOf(element);
    if (width === undefined) throw new Damage(`field "${element.name}" has neither a known type nor fields`);
    const physical = element.type as number;
    return { kind: "leaf", ...levels, ...leafTypeOf(element, width, options), index: leafCount++, physical, width };
  }

  function structNode({ children }: Element, levels: Levels): Node & { kind: "struct" } {
    const fields = children.map((child) => fieldOf(child, levels));
    const type = structOf(fields.map(({ type }, i) => ({ name: children[i].name, type })));
    return { kind: "struct", ...levels, type, fields };
  }

  /** One value of the element, whatever its own repetition. */
  function valueNode(element: Element, levels: Levels): Node {
    if (element.children.length === 0) return leafOf(element, levels);
    const { list, map } = annotationOf(element);
    const [repeated] = element.children;
    if (!(list || map) || element.children.length > 1 || !isRepeated(repeated)) return structNode(element, levels);
    if (map && repeated.children.length === 2) {
      const item = structNode(repeated, inside(levels));
      return { kind: "list", ...levels, type: mapOf(item.fields[0].type, item.fields[1].type), item };
    }
    // A map that has only keys is read as a list of them.
    const isElement = isLegacyElement(repeated, element);
    return listOf(
      isElement ? valueNode(repeated, inside(levels)) : fieldOf(repeated.children[0], inside(levels)),
      levels,
    );
  }

  function fieldOf(element: Element, around: Levels): Node {
    if (isRepeated(element)) return listOf(valueNode(element, inside(around)), around);
    const isOptional = element.repetition === Repetition.optional;
    return valueNode(element, { ...around, definition: around.definition + Number(isOptional) });
  }

  const top = { definition: 0, repetition: 0 };
  return treeOf(schema).children.map((element) => ({ name: element.name, node: fieldOf(element, top) }));
}

export function leavesOf(node: Node): Leaf[] {
  if (node.kind === "leaf") return [node];
  return node.kind === "list" ? leavesOf(node.item) : node.fields.flatMap(leavesOf);
}
