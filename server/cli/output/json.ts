import { jsonFormatter } from "../../../src/columns/text.ts";
import { joinCells, pagesOf, type Rows } from "./pages.ts";

/** A reader would keep only one of two equal keys, so a repeated `a` becomes `a_1`. */
function distinctKeys(names: readonly string[]): string[] {
  const taken = new Set(names);
  const seen = new Set<string>();
  return names.map((name) => {
    let key = name;
    for (let number = 1; seen.has(name) && taken.has(key); number++) key = `${name}_${number}`;
    seen.add(name);
    taken.add(key);
    return key;
  });
}

/** An array of objects, one to a line. */
export async function* jsonText(rows: Rows): AsyncGenerator<string> {
  const keys = distinctKeys(rows.fields.map(({ name }) => name)).map((key) => JSON.stringify(key));
  const formatters = rows.fields.map(({ type }) => jsonFormatter(type, rows.timeZone));
  let isFirst = true;
  for await (const page of pagesOf(rows)) {
    const cells = formatters.map((format, column) =>
      page.columns[column].map((value) => `${keys[column]}:${format(value)}`),
    );
    yield `${isFirst ? "[" : ","}\n{${joinCells(page.length, cells, ",").join("},\n{")}}`;
    isFirst = false;
  }
  yield isFirst ? "[]\n" : "\n]\n";
}
