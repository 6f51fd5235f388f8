import { mkdtempSync, readdirSync, rmSync } from "node:fs";
import { tmpdir } from "node:os";
import { join } from "node:path";
import { onTestFinished } from "vitest";
import { type Connection, Database, type DatabaseOptions } from "../database.ts";

export const valuesOf = async (connection: Pick<Connection, "query">, sql: string): Promise<unknown[][]> =>
  (await connection.query(sql)).rows.map(Object.values);

/** A folder with a data directory in it, which go when the test ends. */
export function dataDirectory() {
  const folder = mkdtempSync(join(tmpdir(), "hunch-data-"));
  const path = join(folder, "db");
  const opened: Database[] = [];
  onTestFinished(async () => {
    for (const db of opened) await db.close();
    rmSync(folder, { recursive: true });
  });
  const open = (options: DatabaseOptions = {}): Database =>
    opened[opened.push(new Database({ files: [folder], dataDir: path, threads: 1, ...options })) - 1];
  return {
    folder,
    path,
    open,
    async reopen(): Promise<Database> {
      await opened.at(-1)?.close();
      return open();
    },
    filesIn: (name: string): string[] => readdirSync(join(path, name)).map((file) => join(path, name, file)),
  };
}
