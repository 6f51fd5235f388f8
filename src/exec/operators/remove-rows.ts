import { gather, rowsWhere } from "../../columns/gather.ts";
import { allocate, scratch, withScratch } from "../../columns/memory.ts";
import type { RowGroup } from "../../columns/table.ts";
import { defineMapTask } from "../../runtime/map.ts";

interface Cut {
  readonly group: RowGroup;
  /** The number of the group's first row, and those of the rows that go. */
  readonly first: number;
  readonly numbers: Float64Array;
}

export const removeRowsTask = defineMapTask(
  "exec.removeRows",
  (cuts: readonly Cut[]) =>
    (index): RowGroup =>
      withScratch(() => {
        const { group, first, numbers } = cuts[index];
        const goes = scratch(Uint8Array, group.length);
        for (let i = 0; i < numbers.length; i++) goes[numbers[i] - first] = 1;
        const rows = rowsWhere(goes, 0);
        return { length: rows.length, columns: group.columns.map((column) => gather(column, rows, allocate)) };
      }),
);
