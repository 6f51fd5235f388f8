import { readFileSync, statSync } from "node:fs";
import { SqlError, SqlState } from "../../columns/errors.ts";
import { share } from "../../columns/memory.ts";
import type { Task } from "../../runtime/task.ts";
import type { Model } from "../model.ts";
import { decodeModel, encodeModel } from "./model-file.ts";

/** The most that Node.js reads at once. */
const LARGEST_FILE_BYTES = 2 ** 31 - 1;

export const encodeModelTask: Task<Model, Uint8Array> = {
  name: "ml.file.encode",
  run: (model) => share(encodeModel(model)),
};

function readWhole(path: string, realPath: string): Uint8Array {
  try {
    if (statSync(realPath).size <= LARGEST_FILE_BYTES) return readFileSync(realPath);
  } catch (error) {
    throw new SqlError(SqlState.ioError, `could not read file "${path}": ${(error as NodeJS.ErrnoException).code}`);
  }
  throw new SqlError(SqlState.programLimitExceeded, `file "${path}" is larger than a model file can be, 2 GB`);
}

/** `path` is the file as the user named it. */
export const loadModelTask: Task<{ path: string; realPath: string }, Model> = {
  name: "ml.file.load",
  run({ path, realPath }) {
    const bytes = readWhole(path, realPath);
    try {
      return decodeModel(bytes);
    } catch (error) {
      throw error instanceof SqlError
        ? new SqlError(error.code, `cannot import "${path}": ${error.message}`, error)
        : error;
    }
  },
};
