import { fileURLToPath } from "node:url";

export const pathInBench = (path) => fileURLToPath(new URL(path, import.meta.url));

export const DATA_FOLDER = pathInBench("../.peers/data");
