import { randomUUID } from "node:crypto";
import { link, open, rename, rm } from "node:fs/promises";
import { dirname, join } from "node:path";
import { SqlError, SqlState } from "../columns/errors.ts";
import type { FileAccess } from "./file-access.ts";

/** The file appears whole or not at all, and one that was there stays unless `overwrite`. */
export async function writeWholeFile(
  path: string,
  bytes: Uint8Array,
  access: FileAccess,
  { overwrite }: { overwrite: boolean },
): Promise<void> {
  const real = await access.resolveForWriting(path);
  const draft = join(dirname(real), `.hunch-${randomUUID()}.tmp`);
  try {
    const file = await open(draft, "wx");
    try {
      await file.writeFile(bytes);
      await file.sync();
    } finally {
      await file.close();
    }
    // Unlike a rename, a link fails if the name is taken.
    await (overwrite ? rename : link)(draft, real);
  } catch (error) {
    const { code } = error as NodeJS.ErrnoException;
    if (code === "EEXIST")
      throw new SqlError(SqlState.duplicateFile, `file "${path}" already exists`, {
        hint: "Add OVERWRITE to replace it.",
      });
    throw new SqlError(
      code === "EACCES" || code === "EROFS" ? SqlState.insufficientPrivilege : SqlState.ioError,
      `could not write file "${path}": ${code}`,
    );
  } finally {
    await rm(draft, { force: true });
  }
}
