/** The records of comma-separated text of two columns or more, or the line of the first fault. Slow and plain. */
export function parseReference(text: string, width: number): (string | null)[][] | { line: number } {
  const field = /[ \t]*(?:"((?:[^"]|"")*)"[ \t]*|(?![" \t])([^,\r\n]*))(,|\r\n|\r|\n|$)/y;
  const faultAt = (index: number) => ({ line: text.slice(0, index).split(/\r\n|\r|\n/).length });
  const records: (string | null)[][] = [];
  while (field.lastIndex < text.length) {
    const recordStart = field.lastIndex;
    const record: (string | null)[] = [];
    for (let ending = ","; ending === ","; ) {
      const fieldStart = field.lastIndex;
      const match = field.exec(text);
      if (!match) return faultAt(fieldStart);
      record.push(match[1]?.replaceAll('""', '"') ?? (match[2].replace(/[ \t]+$/, "") || null));
      ending = match[3];
    }
    if (record.length === width) records.push(record);
    else if (record.length > 1 || record[0] !== null) return faultAt(recordStart);
  }
  return records;
}
