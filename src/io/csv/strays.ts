// A column of numbers turns to text for one `#DIV/0!` or `(12.50)`. Nothing is lost, but the user will wonder why.
import type { Converter } from "./convert.ts";
import type { Workspace } from "./workspace.ts";

export interface Stray {
  readonly offset: number;
  readonly text: string;
}

const SAMPLE_ROWS = 20;
const FEWEST_NUMBERS = 5;
const LONGEST_NUMBER_BYTES = 64;
/** Also as accountants and word processors write them. */
const AMOUNT = /^[-−(]?\p{Sc}?[-−]?\p{Nd}[\p{Nd}.,．]*\s?[\p{Sc}%]?[-)]?$/u;
/** Text on purpose, such as `01234` or `1.2.3`, or an empty string. */
const CODE = /^(\+?[\d.,]*|\d+e\d+)$/i;

/** The value in row `misfit`, which ruled out numbers, if nearly all of a sample of the others look like numbers. */
export function findStray(
  workspace: Workspace,
  converter: Converter,
  column: number,
  misfit: number,
): Stray | undefined {
  let [numbers, others] = [0, 0];
  for (let row = 0; row < converter.rows; row += Math.ceil(converter.rows / SAMPLE_ROWS)) {
    const field = converter.fieldAt(row, column);
    const length = workspace.lengthOf(field);
    if (length === 0) continue;
    if (length <= LONGEST_NUMBER_BYTES && AMOUNT.test(workspace.textOf(field))) numbers++;
    else if (++others > 2) return undefined;
  }
  const field = converter.fieldAt(misfit, column);
  const text = workspace.textOf(field);
  if (numbers < FEWEST_NUMBERS * Math.max(1, others) || CODE.test(text)) return undefined;
  return { offset: workspace.offsetOf(workspace.startOf(field)), text: text.slice(0, LONGEST_NUMBER_BYTES) };
}
