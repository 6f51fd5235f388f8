import { quoteForMessage, SqlError, SqlState } from "../../columns/errors.ts";
import type { CsvWriteOptions } from "./options.ts";
import type { Sink } from "./sink.ts";

const APOSTROPHE = 0x27;
const LONGEST_LOOKALIKE = 40;
/** The first byte of a byte-order mark. */
const MARK_START = "\xef";

function byteSet(characters: string): Uint8Array {
  const set = new Uint8Array(256);
  for (const byte of Buffer.from(characters, "latin1")) set[byte] = 1;
  return set;
}

const BLANKS = byteSet(" \t");
const FORMULA_STARTS = byteSet("=+-@\t\r");
const NUMBER_STARTS = byteSet("0123456789+-.");
const NUMBER_BYTES = byteSet("0123456789+-.eE");
const WORD_STARTS = byteSet("nNtTfF\\?");
const VALUE_WORDS = /^(na|n\/a|nan|null|\\n|\?|true|false)$/i;

/** Writes text as fields, in quotes wherever a reader might otherwise take it for something else. */
export class Quoter {
  private readonly options: CsvWriteOptions;
  private readonly special: Uint8Array;
  private readonly nullText: Buffer;

  /** `hidesSeparators` is for where another separator could pass for the file's own: a header, or a single column. */
  constructor(options: CsvWriteOptions, hidesSeparators: boolean) {
    const { sep, quote } = options;
    const others = hidesSeparators && quote !== "" ? `,;|\t\x01${MARK_START}` : "";
    this.options = options;
    this.special = byteSet(`\r\n${Buffer.from(sep).toString("latin1", 0, 1)}${quote}${others}`);
    this.nullText = Buffer.from(options.null_value);
  }

  private isNullText(bytes: Buffer, start: number, end: number): boolean {
    return end - start === this.nullText.length && this.nullText.compare(bytes, start, end) === 0;
  }

  private looksLikeValue(bytes: Buffer, start: number, end: number): boolean {
    if (end - start <= 5 && WORD_STARTS[bytes[start]]) {
      let word = "";
      for (let at = start; at < end; at++) word += String.fromCharCode(bytes[at]);
      return VALUE_WORDS.test(word);
    }
    if (end - start > LONGEST_LOOKALIKE || !NUMBER_STARTS[bytes[start]]) return false;
    for (let at = start; at < end; at++) if (!NUMBER_BYTES[bytes[at]]) return false;
    return true;
  }

  private holdsSpecial(bytes: Buffer, start: number, end: number): boolean {
    const { special } = this;
    for (let at = start; at < end; at++) if (special[bytes[at]]) return true;
    return false;
  }

  /** `isText` is false for a number, date or boolean, which may look like one and is never a formula. */
  write(sink: Sink, bytes: Buffer, start: number, end: number, isText: boolean): void {
    const { quote, quote_all, escape_formulas } = this.options;
    const isFormula = isText && escape_formulas && end > start && FORMULA_STARTS[bytes[start]] === 1;
    const needsQuotes = this.holdsSpecial(bytes, start, end) || this.isNullText(bytes, start, end);
    if (quote === "") {
      if (needsQuotes) this.checkUnquoted(bytes.toString("utf8", start, end));
      if (isFormula) sink.ascii("'");
      sink.copy(bytes, start, end);
      return;
    }
    const isDoubtful =
      isText &&
      (start === end || BLANKS[bytes[start]] || BLANKS[bytes[end - 1]] || this.looksLikeValue(bytes, start, end));
    if (needsQuotes || isDoubtful || isFormula || quote_all) this.writeQuoted(sink, bytes, start, end, isFormula);
    else sink.copy(bytes, start, end);
  }

  private checkUnquoted(text: string): void {
    const { sep, null_value } = this.options;
    if (text !== null_value && !text.includes(sep) && !/[\r\n]/.test(text)) return;
    throw new SqlError(SqlState.invalidParameterValue, `${quoteForMessage(text)} cannot be written without quotes`, {
      hint: "Leave out the option quote, or set sep or null_value to something that the data does not hold.",
    });
  }

  private writeQuoted(sink: Sink, source: Buffer, start: number, end: number, isFormula: boolean): void {
    const quote = this.options.quote.charCodeAt(0);
    const escaper = (this.options.escape || this.options.quote).charCodeAt(0);
    sink.reserve(2 * (end - start));
    const { bytes } = sink;
    let { size } = sink;
    bytes[size++] = quote;
    if (isFormula && (quote === APOSTROPHE || escaper === APOSTROPHE)) bytes[size++] = escaper;
    if (isFormula) bytes[size++] = APOSTROPHE;
    for (let at = start; at < end; at++) {
      if (source[at] === quote || source[at] === escaper) bytes[size++] = escaper;
      bytes[size++] = source[at];
    }
    bytes[size++] = quote;
    sink.size = size;
  }
}
