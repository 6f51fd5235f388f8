import type { FunctionFamily } from "../declaration.ts";

export const textFamilies: readonly FunctionFamily[] = [];
