// Keeps passwords and credentials out of errors, which clients print and log together with the line that they point into.
// It goes by the text, since a statement that does not parse, or is misspelt, holds its secret all the same.
import { SqlError, SqlState } from "../columns/errors.ts";

const MAKES_SOMETHING = /^(create|alter|prepare|explain)\b/i;

const SECRET_STATEMENTS = [
  {
    pattern:
      /\b(create|alter|replace|temp|temporary)\s+connection\b|\bconnection\s+\S+\s+using\b|\busing\s+(s3|azure)\b/i,
    subject: "CREATE CONNECTION",
    hint: "Write CREATE [OR REPLACE] CONNECTION [IF NOT EXISTS] name USING kind OPTIONS (option 'value', ...).",
  },
  {
    pattern: /\b(create|alter)\s+(user|role)\b|\bpassword\s*e?'/i,
    subject: "CREATE or ALTER USER",
    hint: "Write CREATE or ALTER USER name [PASSWORD '...'] [ADMIN | READ ONLY], or ALTER USER name SET setting = value.",
  },
];

/** For a failure to parse the statement at `start`. An ordinary syntax error quotes the text. */
export function discreetSyntaxError(error: unknown, text: string, start: number): unknown {
  if (!(error instanceof SqlError)) return error;
  const end = text.indexOf(";", error.position ?? start);
  const statement = text.slice(start, end < 0 ? undefined : end);
  const secret = MAKES_SOMETHING.test(statement) && SECRET_STATEMENTS.find(({ pattern }) => pattern.test(statement));
  return secret
    ? new SqlError(SqlState.syntaxError, `syntax error in ${secret.subject}`, { hint: secret.hint })
    : error;
}

/** Whether a client that prints the line at `position` might print a secret. */
export function isOnSecretLine(text: string, position: number): boolean {
  const end = text.indexOf("\n", position);
  const line = text.slice(text.lastIndexOf("\n", position) + 1, end < 0 ? undefined : end);
  return SECRET_STATEMENTS.some(({ pattern }) => pattern.test(line));
}
