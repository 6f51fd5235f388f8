import { getPriority } from "node:os";
import { SqlError } from "../../../dist/src/columns/errors.js";
import { defineMapTask } from "../../../dist/src/runtime/map.js";
import { serveTasks } from "../../../dist/src/runtime/serve-tasks.js";
import { defineStreamTask } from "../../../dist/src/runtime/stream.js";

function failFrom(first, index) {
  if (index >= first) throw new SqlError("22000", `item ${index}`);
}

serveTasks([
  { name: "thread", run: (_, { thread }) => thread },
  { name: "priority", run: () => getPriority() },
  { name: "exit", run: () => process.exit(1) },
  {
    name: "spin",
    run: (started) => {
      for (;;) Atomics.store(started, 0, 1);
    },
  },
  defineMapTask(
    "squares",
    ({ failsFrom }) =>
      (index) =>
        failFrom(failsFrom, index) ?? index * index,
  ),
  defineStreamTask("pieces", ({ failsFrom, sent }) => (index, send) => {
    failFrom(failsFrom, index);
    for (const piece of [2 * index, 2 * index + 1]) {
      Atomics.add(sent, 0, 1);
      send(piece);
    }
  }),
]);
