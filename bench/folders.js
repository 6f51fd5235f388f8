import { existsSync } from "node:fs";
import { join } from "node:path";
import { fileURLToPath } from "node:url";

export const pathInBench = (path) => fileURLToPath(new URL(path, import.meta.url));

export const DATA_FOLDER = pathInBench("../.peers/data");

/** The scripts in examples/ say where its files come from. */
export const PUBLIC_DATA = process.env.HUNCH_PEER_DATA ?? pathInBench("../../shared/data");

export const lacksPublicFile = (name) =>
  !existsSync(join(PUBLIC_DATA, name)) && `there is no ${name} in ${PUBLIC_DATA}. Set HUNCH_PEER_DATA to its folder.`;
