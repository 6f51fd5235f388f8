import type { FunctionFamily } from "../declaration.ts";
import { hashes } from "./hashes.ts";
import { joining } from "./joining.ts";
import { likePatterns } from "./like.ts";
import { measuring } from "./measuring.ts";
import { numberFormats } from "./number-format.ts";
import { regularExpressions } from "./regex-functions.ts";
import { rewriting } from "./rewriting.ts";
import { session } from "./session.ts";
import { slicing } from "./slicing.ts";

export const textFamilies: readonly FunctionFamily[] = [
  measuring,
  slicing,
  joining,
  rewriting,
  likePatterns,
  regularExpressions,
  numberFormats,
  hashes,
  session,
];
