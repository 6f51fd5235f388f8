/** A reason why a command cannot go on that is the user's to fix, and so is shown without a stack. */
export class CommandError extends Error {
  readonly hint?: string;

  constructor(message: string, hint?: string) {
    super(message);
    this.hint = hint;
  }
}
