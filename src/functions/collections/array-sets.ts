import { arrayOf, BOOLEAN, childTypes, type DataType } from "../../columns/types.ts";
import type { Value } from "../../columns/value.ts";
import { type Documented, type SqlFunction, scalar } from "../declaration.ts";
import { resolveJsonContainment } from "../text/json/operators.ts";
import { elementOf, identityOf, leavesOf, sharedElement } from "./elements.ts";

// Arrays as sets. Results keep the order in which elements first appear.

type Identity = (value: Value) => Value;

function distinct(items: Value[], identity: Identity): Value[] {
  const seen = new Set<Value>();
  return items.filter((item) => seen.size < seen.add(identity(item)).size);
}

function memberOf(items: Value[], identity: Identity): (value: Value) => boolean {
  const members = new Set(items.map(identity));
  return (value) => members.has(identity(value));
}

function overlap(a: Value[], b: Value[], identity: Identity): boolean {
  const inB = memberOf(b, identity);
  return a.some((item) => item !== null && inB(item));
}

function containsAll(a: Value[], b: Value[], identity: Identity): boolean {
  return !b.includes(null) && b.every(memberOf(a, identity));
}

type Operation<Result> = (a: Value[], b: Value[], identity: Identity) => Result;

function setOperation(documented: Documented, operation: Operation<Value[]>): SqlFunction {
  return scalar({
    ...documented,
    resolve: (call) => {
      const element = sharedElement(call);
      if (!element) return null;
      const [type, identity] = [arrayOf(element), identityOf(element)];
      const apply = (a: Value[], b: Value[]): Value => distinct(operation(a, b, identity), identity);
      return { parameters: [type, type], result: type, apply };
    },
  });
}

/** The array type as it is, but with another type innermost. */
function withLeaves(type: DataType, leaf: DataType): DataType {
  return arrayOf(type.kind === "array" && type.element.kind === "array" ? withLeaves(type.element, leaf) : leaf);
}

/** PostgreSQL's operators look at the innermost elements of nested arrays. */
function setOperator(documented: Documented, test: Operation<boolean>, container?: "left" | "right"): SqlFunction {
  return scalar({
    ...documented,
    resolve: (call) => {
      const overJson = container && resolveJsonContainment(call, container);
      if (overJson) return overJson;
      const flat = call.types.map((type) => (type.kind === "array" ? arrayOf(leavesOf(type.element).type) : type));
      const leaf = sharedElement({ ...call, types: flat });
      if (!leaf) return null;
      const parameters = call.types.map((type) => withLeaves(type, leaf));
      const [left, right] = parameters.map((type) => leavesOf(childTypes(type)[0]));
      const identity = identityOf(leaf);
      const apply = (a: Value[], b: Value[]): Value => test(left.of(a), right.of(b), identity);
      return { parameters, result: BOOLEAN, apply };
    },
  });
}

export const arraySets: SqlFunction[] = [
  scalar({
    name: "array_distinct",
    syntax: "array_distinct(array)",
    description: "The array without repeated elements.",
    example: ["array_distinct(array(3, 1, 3, NULL, NULL))", "{3,1,NULL}"],
    resolve: ({ types }) => {
      const element = elementOf(types[0]);
      if (!element || types.length !== 1) return null;
      const identity = identityOf(element);
      return { parameters: types, result: types[0], apply: (items: Value[]) => distinct(items, identity) };
    },
  }),
  setOperation(
    {
      name: "array_union",
      syntax: "array_union(a, b)",
      description: "The elements of either array, each once.",
      example: ["array_union(array(1, 2), array(2, 5))", "{1,2,5}"],
    },
    (a, b) => a.concat(b),
  ),
  setOperation(
    {
      name: "array_intersect",
      syntax: "array_intersect(a, b)",
      description: "The elements that are in both arrays, each once.",
      example: ["array_intersect(array(1, 2), array(2, 5))", "{2}"],
    },
    (a, b, identity) => a.filter(memberOf(b, identity)),
  ),
  setOperation(
    {
      name: "array_except",
      syntax: "array_except(a, b)",
      description: "The elements of a that are not in b, each once.",
      example: ["array_except(array(1, 2), array(2, 5))", "{1}"],
    },
    (a, b, identity) => {
      const inB = memberOf(b, identity);
      return a.filter((item) => !inB(item));
    },
  ),
  scalar({
    name: "arrays_overlap",
    syntax: "arrays_overlap(a, b)",
    description: "Whether the arrays share an element. NULL if they do not, neither is empty, and one holds a NULL.",
    example: ["arrays_overlap(array(1, 2), array(2, 5))", "t"],
    resolve: (call) => {
      const element = sharedElement(call);
      if (!element) return null;
      const identity = identityOf(element);
      const apply = (a: Value[], b: Value[]): Value => {
        const isUnknown = a.length > 0 && b.length > 0 && (a.includes(null) || b.includes(null));
        return overlap(a, b, identity) || (isUnknown ? null : false);
      };
      return { parameters: [arrayOf(element), arrayOf(element)], result: BOOLEAN, apply };
    },
  }),
  setOperator(
    {
      name: "&&",
      syntax: "a && b",
      description: "Whether the arrays share an element that is not NULL.",
      example: ["ARRAY[1, NULL] && ARRAY[5, NULL]", "f"],
    },
    overlap,
  ),
  setOperator(
    {
      name: "@>",
      syntax: "a @> b",
      description:
        "Whether every element of the array b is in the array a, or the JSONB b is part of a. NULL is in no array.",
      example: ["ARRAY[1, 2, 3] @> ARRAY[3, 1]", "t"],
    },
    containsAll,
    "left",
  ),
  setOperator(
    {
      name: "<@",
      syntax: "a <@ b",
      description:
        "Whether every element of the array a is in the array b, or the JSONB a is part of b. NULL is in no array.",
      example: ["ARRAY[4] <@ ARRAY[1, 2]", "f"],
    },
    (a, b, identity) => containsAll(b, a, identity),
    "right",
  ),
];
