import type { FunctionFamily } from "../declaration.ts";

export const mathFamilies: readonly FunctionFamily[] = [];
