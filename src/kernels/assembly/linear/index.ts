// All arrays hold doubles. A `count` is even and above 0, so that the loops can be do-while: V8 moves invariant work
// out of a loop only if its body is sure to run.
export { exponentiate, logisticSlopes } from "./losses";
export { addFourColumns, dotFourColumns, multiplyRows, subtractFromRows } from "./products";
