export { readBooleans } from "./booleans";
export { microsToDays, readTimestamps } from "./dates";
export { blankMissing, seen, selectColumn } from "./fields";
export { respellNumbers, surveyDecimals } from "./notation";
export { narrowToDoubles, readDoubles, readIntegers, widenToInt128 } from "./numbers";
export {
  countLines,
  emptyRows,
  faultyField,
  firstEmpty,
  firstMalformed,
  malformedRows,
  position,
  scanRecord,
  scanRecords,
  setDialect,
  setInput,
  suggestsBackslashes,
  unescapeFields,
} from "./scan";
export { blankEqual, copyText, encodeText, holdsText, markNulls, replaceEmpty } from "./text";
