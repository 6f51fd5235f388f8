const MOST_ENTRIES = 64;

/** Remembers what recent patterns or formats compiled to. A constant one costs a single comparison per row. */
export function memoize<T>(compile: (source: string) => T): (source: string) => T {
  const entries = new Map<string, T>();
  let lastSource: string | undefined;
  let last: T;
  return (source) => {
    if (source === lastSource) return last;
    if (entries.size >= MOST_ENTRIES) entries.clear();
    last = entries.get(source) ?? compile(source);
    entries.set(source, last);
    lastSource = source;
    return last;
  };
}
