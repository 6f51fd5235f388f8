import type { FileField } from "../columns/file-table.ts";

/** Names match in any letter case, so a file's `a` and `A` become `a` and `A_1`. */
export function withDistinctNames(fields: readonly FileField[]): FileField[] {
  const [given, taken] = [new Set(fields.map(({ name }) => name.toLowerCase())), new Set<string>()];
  return fields.map((field, column) => {
    const base = field.name || `_c${column}`;
    let name = base;
    for (let n = 1; taken.has(name.toLowerCase()) || (name !== field.name && given.has(name.toLowerCase())); n++)
      name = `${base}_${n}`;
    taken.add(name.toLowerCase());
    return name === field.name ? field : { ...field, name };
  });
}
