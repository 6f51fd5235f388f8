import type { FunctionFamily } from "../declaration.ts";
import { bits } from "./bits.ts";
import { powers, trigonometry } from "./elementary.ts";
import { numbers } from "./numbers.ts";
import { randomness } from "./random.ts";
import { roundings } from "./rounding.ts";

export const mathFamilies: readonly FunctionFamily[] = [numbers, roundings, powers, trigonometry, bits, randomness];
