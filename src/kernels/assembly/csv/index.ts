export { readBooleans } from "./booleans";
export { microsToDays, readTimestamps } from "./dates";
export { blankMissing, seen, selectColumn } from "./fields";
export { narrowToDoubles, readDoubles, readIntegers, widenToInt128 } from "./numbers";
export { position, scanRecord, scanRecords, setDialect, setInput, unescapeFields } from "./scan";
export { blankEqual, copyText, encodeText, markNulls } from "./text";
