// Node has no file locks, so each system's own means is used. The kernel holds them all, so they end with the process.
import { spawnSync } from "node:child_process";
import { closeSync, constants, openSync, statSync } from "node:fs";
import { createServer } from "node:net";
import { join } from "node:path";

/** Null if another process has the lock. */
type Release = (() => void) | null;

const EXCLUSIVE_OPEN = { windows: 0x10000000, bsd: 0x20 };
const FLOCK_IS_TAKEN = 75;

function lockByOpening(folder: string): Release {
  const exclusive = process.platform === "win32" ? EXCLUSIVE_OPEN.windows : EXCLUSIVE_OPEN.bsd | constants.O_NONBLOCK;
  try {
    const descriptor = openSync(join(folder, "lock"), constants.O_CREAT | constants.O_RDWR | exclusive);
    return () => closeSync(descriptor);
  } catch (error) {
    if (/^(EAGAIN|EBUSY)$/.test((error as NodeJS.ErrnoException).code ?? "")) return null;
    throw error;
  }
}

/**
 * A socket in the abstract namespace keeps out the processes of this container. Those of others are kept out where
 * there is a `flock` program: it locks our own descriptor, and the lock stays when it exits.
 */
function lockOnLinux(folder: string): Release {
  const { dev, ino } = statSync(folder, { bigint: true });
  const socket = createServer((client) => client.destroy()).on("error", () => {});
  socket.listen({ path: `\0hunch-data-${dev}-${ino}`, exclusive: true }).unref();
  if (!socket.listening) return null;
  const descriptor = openSync(folder, "r");
  const release = (): void => {
    socket.close();
    closeSync(descriptor);
  };
  const flock = spawnSync("flock", ["-n", "-E", String(FLOCK_IS_TAKEN), "3"], {
    stdio: ["ignore", "ignore", "ignore", descriptor],
  });
  if (flock.status !== FLOCK_IS_TAKEN) return release;
  release();
  return null;
}

export const lockFolder: (folder: string) => Release = process.platform === "linux" ? lockOnLinux : lockByOpening;
