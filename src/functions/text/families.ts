import type { FunctionFamily } from "../declaration.ts";
import { encodings } from "./encodings.ts";
import { formatting } from "./formatting.ts";
import { hashes } from "./hashes.ts";
import { joining } from "./joining.ts";
import { json } from "./json/functions.ts";
import { likePatterns } from "./like.ts";
import { measuring } from "./measuring.ts";
import { numberFormats } from "./number-format.ts";
import { regularExpressions } from "./regex-functions.ts";
import { rewriting } from "./rewriting.ts";
import { session } from "./session.ts";
import { slicing } from "./slicing.ts";
import { urls } from "./urls.ts";

export const textFamilies: readonly FunctionFamily[] = [
  measuring,
  slicing,
  joining,
  rewriting,
  likePatterns,
  regularExpressions,
  numberFormats,
  formatting,
  encodings,
  urls,
  json,
  hashes,
  session,
];
