import type { Model } from "../model.ts";
import { checkModel } from "./check-model.ts";
import { seal, unseal } from "./envelope.ts";
import { readData } from "./read-data.ts";
import { writeData } from "./write-data.ts";

/** The bytes of a model file. The same model always gives the same bytes. */
export function encodeModel(model: Model): Uint8Array {
  return seal(writeData(model));
}

/** `bytes` may come from anyone. What is not a whole and valid model is refused. */
export function decodeModel(bytes: Uint8Array): Model {
  return checkModel(readData(unseal(bytes)));
}
