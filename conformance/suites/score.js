/** What became of the queries of one file. A query's `number` is its place among all the file's records, from 1. */
export class Score {
  right = 0;
  /** `{ number, sql, error }` */
  refusals = [];
  /** `{ number, sql, expected, got }`, the last two as lines. */
  wrongAnswers = [];
  /** Set-up statements that we refuse, like `refusals`. They are not counted, but what depends on them is. */
  failedSetUp = [];
  /** The queries that the suite's own engine refuses, and those of them that we answer, as `{ number, sql }`. */
  invalidCount = 0;
  invalidAnswered = [];

  constructor(file) {
    this.file = file;
  }

  get total() {
    return this.right + this.refusals.length + this.wrongAnswers.length;
  }
}
