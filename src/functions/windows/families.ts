import type { FunctionFamily } from "../declaration.ts";

export const windowFamilies: readonly FunctionFamily[] = [];
