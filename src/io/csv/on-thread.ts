export { tryChunk } from "./chunk.ts";
export { detectLayout } from "./detect.ts";
export { lineAt } from "./faults.ts";
