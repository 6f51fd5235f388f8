import type { FunctionFamily } from "../declaration.ts";
import { numberFormats } from "./number-format.ts";

export const textFamilies: readonly FunctionFamily[] = [numberFormats];
