import { quoteForMessage, SqlError, SqlState } from "../../columns/errors.ts";
import { type DecimalType, decimalOf, MAX_DECIMAL_PRECISION } from "../../columns/types.ts";
import type { Exact } from "../../columns/value.ts";
import { readDecimal } from "../casts/read-numbers.ts";
import { invalidArgument } from "../math/arguments.ts";
import type { Digits } from "./digits.ts";

const LAYOUT = /^(S|MI)?(\$)?([09](?:[09,]*[09])?)?(?:(\.)([09]*))?(\$)?(S|MI|PR)?$/;
const NUMBER = /^([<+-]?)(\$?)([\d,]*)(\.?)(\d*)(\$?)([>+-]?)$/;

/** A number format of Spark's `to_char` and `to_number`, such as `S$9,990.00`. */
export class SparkNumberLayout {
  readonly type: DecimalType;
  private readonly leadingSign: string;
  private readonly trailingSign: string;
  private readonly leadingCurrency: string;
  private readonly trailingCurrency: string;
  private readonly whole: string;
  private readonly point: string;

  constructor(private readonly format: string) {
    const match = LAYOUT.exec(format.toUpperCase().replaceAll("G", ",").replaceAll("D", "."));
    const [, sign = "", currency = "", whole = "", point = "", fraction = "", lastCurrency = "", lastSign = ""] =
      match ?? [];
    const precision = whole.replaceAll(",", "").length + fraction.length;
    if (precision === 0 || precision > MAX_DECIMAL_PRECISION || whole.includes(",,") || (currency && lastCurrency)) {
      throw invalidArgument(
        `${quoteForMessage(format)} is not a number format`,
        "Write [S or MI] [$] up to 38 of 0 and 9, with , and . between them, then [S, MI or PR].",
      );
    }
    this.type = decimalOf(precision, fraction.length);
    [this.leadingSign, this.trailingSign] = [sign, lastSign];
    [this.leadingCurrency, this.trailingCurrency] = [currency, lastCurrency];
    [this.whole, this.point] = [whole, point];
  }

  write({ negative, whole, fraction }: Digits): string {
    const { precision, scale } = this.type;
    const fits = whole.length <= precision - scale && fraction.length <= scale;
    const digits = fits ? this.writeWhole(whole) : this.whole.replace(/[09]/g, "#").replaceAll(",", " ");
    const places = fits ? fraction.padEnd(scale, "0") : "#".repeat(scale);
    const body = this.leadingCurrency + digits + (scale === 0 ? " ".repeat(this.point.length) : `.${places}`);
    const sign = (symbol: string): string => {
      if (symbol === "S") return negative ? "-" : "+";
      return symbol === "MI" ? (negative ? "-" : " ") : "";
    };
    const text = sign(this.leadingSign) + body + this.trailingCurrency;
    if (this.trailingSign === "PR") return negative ? `<${text}>` : `${text}  `;
    return text + sign(this.trailingSign);
  }

  private writeWhole(whole: string): string {
    const digits = [...(whole || "0")];
    const firstPadded = this.whole.search(/(?<![09])0/);
    let text = "";
    for (let i = this.whole.length - 1; i >= 0; i--) {
      const isPadded = firstPadded >= 0 && i >= firstPadded;
      if (this.whole[i] === ",") text = (digits.length > 0 || isPadded ? "," : " ") + text;
      else text = (digits.pop() ?? (isPadded ? "0" : " ")) + text;
    }
    return text;
  }

  /** The unscaled value. */
  read(text: string): Exact {
    const match = NUMBER.exec(text.replace(/\s/g, ""));
    const [, sign, currency, whole, point, fraction, lastCurrency, lastSign] = match ?? [];
    const fits =
      match &&
      currency === this.leadingCurrency &&
      lastCurrency === this.trailingCurrency &&
      (point === "" || this.point !== "") &&
      fraction.length <= this.type.scale &&
      this.allowsSigns(sign, lastSign) &&
      this.allowsWhole(whole);
    const value = fits
      ? readDecimal(
          `${/[<-]/.test(sign + lastSign) ? "-" : ""}${whole.replaceAll(",", "")}.${fraction}`,
          this.type.scale,
        )
      : undefined;
    if (value !== undefined) return value;
    throw new SqlError(
      SqlState.invalidTextRepresentation,
      `${quoteForMessage(text)} does not match the number format ${quoteForMessage(this.format)}`,
      { hint: "try_to_number gives NULL for such text." },
    );
  }

  private allowsSigns(first: string, last: string): boolean {
    if (first === "<" || last === ">") return first + last === "<>" && this.trailingSign === "PR";
    const allows = (symbol: string, sign: string): boolean =>
      sign === "" || symbol === "S" || (symbol === "MI" && sign === "-");
    return allows(this.leadingSign, first) && allows(this.trailingSign, last);
  }

  /** From the right, a group that begins with 0 needs all its digits, and one that begins with 9 may have fewer. */
  private allowsWhole(whole: string): boolean {
    const groups = whole.split(",").reverse();
    const wanted = this.whole.split(",").reverse();
    return (
      groups.length <= wanted.length &&
      wanted.every((group, i) => {
        const { length } = groups[i] ?? "";
        return group[0] === "0" ? length === group.length : length <= group.length;
      })
    );
  }
}
