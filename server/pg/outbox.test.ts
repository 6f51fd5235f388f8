import { PassThrough } from "node:stream";
import { setImmediate } from "node:timers/promises";
import { expect, test } from "vitest";
import { Outbox } from "./outbox.ts";

test.each(["reads", "aborts"])("a full outbox holds its writer until the other side %s", async (release) => {
  const socket = new PassThrough();
  const out = new Outbox(socket);
  const controller = new AbortController();
  out.add(Buffer.alloc(1 << 20));
  expect(out.isFull).toBe(true);

  let isDrained = false;
  const drained = out.drain(controller.signal).then(() => {
    isDrained = true;
  });
  for (let turn = 0; turn < 5; turn++) await setImmediate();
  expect(isDrained).toBe(false);

  if (release === "reads") socket.resume();
  else controller.abort();
  await drained;
  expect(out.isFull).toBe(release === "aborts");
});
