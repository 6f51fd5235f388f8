import type { Field } from "../columns/types.ts";
import type { Column } from "./plan/expression.ts";

let lastId = 0;

/** An id for a column or anything else that a plan must tell apart. Only equality matters, so one counter serves all. */
export function newId(): number {
  return ++lastId;
}

export function newColumn({ name, type }: Field): Column {
  return { id: newId(), name, type };
}
