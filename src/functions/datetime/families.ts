import type { FunctionFamily } from "../declaration.ts";

export const datetimeFamilies: readonly FunctionFamily[] = [];
