import type { FunctionFamily } from "../declaration.ts";

export const collectionFamilies: readonly FunctionFamily[] = [];
