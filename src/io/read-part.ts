import { repeatValue } from "../columns/build.ts";
import { SqlError, SqlState } from "../columns/errors.ts";
import type { Part, Parts } from "../columns/file-table.ts";
import type { RowGroup } from "../columns/table.ts";
import { ROW_GROUP_ROWS } from "../columns/table.ts";
import type { ReadContext } from "./format.ts";
import { codecOf } from "./formats.ts";

function* groupsWithoutColumns(rows: number): Generator<RowGroup> {
  for (let left = rows; left > 0; left -= ROW_GROUP_ROWS) yield { length: Math.min(left, ROW_GROUP_ROWS), columns: [] };
}

/** The part's rows with the columns at `indexes`, which may be the file's own or those that its path gives. */
export function* readPart(
  { format, fields }: Omit<Parts, "list">,
  { rows, spec, constants = [] }: Part,
  indexes: readonly number[],
  context: ReadContext,
): Generator<RowGroup> {
  const width = fields.length - constants.length;
  const own = [...new Set(indexes.filter((index) => index < width))];
  let count = 0;
  for (const { length, columns } of own.length > 0
    ? codecOf(format).read(spec as never, own, context)
    : groupsWithoutColumns(rows)) {
    count += length;
    if (count > rows) break;
    const columnAt = (index: number): RowGroup["columns"][number] =>
      index < width
        ? columns[own.indexOf(index)]
        : repeatValue(fields[index].type, constants[index - width], length, context.allocator);
    if (length > 0) yield { length, columns: indexes.map(columnAt) };
  }
  if (count !== rows)
    throw new SqlError(SqlState.badFileFormat, `a ${format} file does not hold the ${rows} rows that it claims`);
}
