type Write = (fields: object, message: string) => void;

/** Takes what an operator should know of. It never gets a password, nor a statement's parameters. */
export interface Log {
  readonly debug: Write;
  readonly info: Write;
  readonly warn: Write;
  readonly error: Write;
}

const ignore: Write = () => {};

export const NO_LOG: Log = { debug: ignore, info: ignore, warn: ignore, error: ignore };
