/*
 * V8's regular expressions are about ten times as fast as RE2 in JavaScript, but they backtrack. If only single
 * characters repeat, the backtracking has a bound: `\d+-\d+x` on n characters has n places to start and n ways to end
 * each repeat, so n³ steps at most. Such a pattern goes to V8 for texts so short that the bound is small.
 */

const MOST_STEPS = 2 ** 22;

export interface NativeRegex {
  readonly source: string;
  readonly flags: string;
  readonly longestText: number;
  /** Whether the first match that backtracking finds is sure to be the longest too. */
  readonly findsLongest: boolean;
}

const ESCAPE = String.raw`\\(?:[xp]\{\w+\}|x[\da-fA-F]{2}|.)`;
const TOKEN = new RegExp(String.raw`(${ESCAPE}|\[\^?(?:\\.|[^\]\\[])+\]|\(\?:|.)(?:([*+?]|\{\d+,?\d*\})(\??))?`, "gsu");
const BRACKET_TOKEN = new RegExp(`${ESCAPE}|.`, "gsu");
const ANCHORS = new Map([
  ["^", "^"],
  ["$", "$"],
  ["\\z", "$"],
  ["\\b", "\\b"],
]);

/** One character or class of RE2's, as it is written inside V8's brackets. */
function nativeMember(token: string): string | null {
  if (/^\\([dDwWtnrf]|x[\da-fA-F]{2}|p\{[LNPZ][a-z]?\})$/.test(token)) return token;
  if (token === "\\s") return "\\t\\n\\f\\r ";
  if (token.startsWith("\\x{")) return `\\u${token.slice(2)}`;
  if (/^\\[a-zA-Z\d]/.test(token)) return null;
  return `\\u{${token.codePointAt(token[0] === "\\" ? 1 : 0)?.toString(16)}}`;
}

function nativeAtom(token: string): string | null {
  if (token === ".") return token;
  if (/^[*+?{}[\]]$/.test(token)) return null;
  const [, opening = "[", inside = token] = /^(\[\^?)(.+)\]$/s.exec(token) ?? [];
  // Next to a class, a hyphen is no range, and the two engines disagree about what it is.
  if (/\\[sS]-.|.-\\[sS]/s.test(inside) || token === "[^]") return null;
  const members = (inside.match(BRACKET_TOKEN) ?? []).map((member) => (member === "-" ? member : nativeMember(member)));
  return members.includes(null) ? null : `${opening}${members.join("")}]`;
}

/** The least and the greatest count of a repeat. */
function countsOf(repeat: string): [number, number] {
  if (repeat[0] !== "{")
    return [Number(repeat === "" || repeat === "+"), repeat === "*" || repeat === "+" ? Infinity : 1];
  const [least, most = least] = repeat.slice(1, -1).split(",");
  return [Number(least), most === "" ? Infinity : Number(most)];
}

/** Translates a valid RE2 pattern, or gives null unless V8 reads it alike and its work has a bound. */
export function nativeRegex(
  re2Source: string,
  options: { ignoresCase: boolean; dotMatchesAll: boolean },
): NativeRegex | null {
  const pattern = re2Source.replace(/^\(\?i\)/, "");
  const ignoresCase = options.ignoresCase || pattern !== re2Source;
  if (ignoresCase && /\\[bWp]/.test(pattern)) return null;
  let source = "";
  let [paths, steps, openRepeats, decisions] = [1, 1, 0, 0];
  let endsInOpenRepeat = false;
  /** For each open group, whether it must take a character. The engines differ on optional groups that need not. */
  const groups = [{ takesText: false, hasBranches: false }];
  for (const [, token, repeat = "", lazy = ""] of pattern.matchAll(TOKEN)) {
    const group = groups[groups.length - 1];
    const [least, most] = countsOf(repeat);
    const isStructure = token[0] === "(" || token === ")" || token === "|" || ANCHORS.has(token);
    const isOptionalGroup = token === ")" && repeat === "?" && group.takesText && !group.hasBranches;
    if (isStructure && repeat !== "" && !isOptionalGroup) return null;
    const translated = isStructure ? (ANCHORS.get(token) ?? token) : nativeAtom(token);
    if (translated === null) return null;
    source += (translated === "." && !options.dotMatchesAll ? "[^\\n]" : translated) + repeat + lazy;
    if (token[0] === "(") groups.push({ takesText: false, hasBranches: false });
    if (token === ")") groups.pop();
    else endsInOpenRepeat = most === Infinity;
    group.hasBranches ||= token === "|";
    group.takesText ||= !isStructure && least > 0;
    if (most === Infinity) openRepeats++;
    else paths *= token === "|" ? 2 : most - least + 1;
    steps += most === Infinity ? least : most;
    decisions += token === "|" ? 2 : Number(most > least);
  }
  // Nothing can fail after the last repeat, so it is never tried again.
  const degree = 1 + openRepeats - Number(endsInOpenRepeat);
  const longestText = Math.floor((MOST_STEPS / (paths * steps)) ** (1 / degree)) - 1;
  const flags = ignoresCase ? "gisu" : "gsu";
  return longestText > 0 && isValid(source, flags)
    ? { source, flags, longestText, findsLongest: decisions <= 1 }
    : null;
}

function isValid(source: string, flags: string): boolean {
  try {
    new RegExp(source, flags);
    return true;
  } catch {
    return false;
  }
}
