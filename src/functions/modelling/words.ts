import { STRING } from "../../columns/types.ts";
import type { ListVector, TextVector } from "../../columns/vector.ts";
import { tokenize, tokenizeAll } from "../../ml/primitives/tokens.ts";
import { joinRuns, wordRemover } from "../../ml/primitives/word-lists.ts";
import { type Call, type ScalarOverload, type SqlFunction, scalar } from "../declaration.ts";
import { constantArgument, overloads } from "../overloads.ts";
import { checkLength } from "../text/characters.ts";
import { isNumberOrNull, isWords, takes, WORDS, wholeConstant } from "./arguments.ts";
import { ENGLISH_STOP_WORDS } from "./stop-words.ts";

type Words = readonly (string | null)[];

const LONGEST_NGRAM = 1000;

function resolveRemoveStopWords(call: Call): ScalarOverload | null {
  if (!takes(call, [isWords], [isWords])) return null;
  const given =
    call.types.length > 1 ? (constantArgument(call, 1, "the stop words") as Words | null) : ENGLISH_STOP_WORDS;
  const stopWords = new Set(given?.flatMap((word) => word?.toLowerCase() ?? []));
  const removeStopWords = wordRemover(stopWords);
  return {
    parameters: call.types.map(() => WORDS),
    result: WORDS,
    apply: (words: Words) => words.filter((word) => word === null || !stopWords.has(word.toLowerCase())),
    vectorized: ([rows]) => rows && removeStopWords(rows as ListVector),
  };
}

function ngrams(given: Words, n: number): string[] {
  const words = given.filter((word) => word !== null);
  const grams: string[] = [];
  for (let start = 0, characters = 0; start + n <= words.length; start++) {
    const gram = words.slice(start, start + n).join(" ");
    characters += gram.length;
    checkLength(characters);
    grams.push(gram);
  }
  return grams;
}

export const words: readonly SqlFunction[] = [
  scalar({
    name: "tokenize",
    syntax: "tokenize(text)",
    description:
      "The words of the text in small letters. Any run of ASCII white space sets words apart, so no word is " +
      "empty, as with MLlib's `RegexTokenizer`. NULL stays NULL.",
    example: ["tokenize('Cold  soup, again')", '{cold,"soup,",again}'],
    resolve: overloads<ScalarOverload>({
      parameters: [STRING],
      result: WORDS,
      apply: tokenize,
      vectorized: ([text]) => text && tokenizeAll(text as TextVector),
    }),
  }),
  scalar({
    name: "remove_stop_words",
    syntax: "remove_stop_words(words [, stop_words])",
    description:
      "Drops the words that are in a constant array, in any letter case. The default is English articles, pronouns, " +
      "auxiliary verbs, prepositions and the like, `no` and `not` among them. NULL stays NULL, as an array or a word.",
    example: ["remove_stop_words(tokenize('The soup was cold'))", "{soup,cold}"],
    resolve: resolveRemoveStopWords,
  }),
  scalar({
    name: "ngrams",
    syntax: "ngrams(words, n)",
    description:
      "Every run of `n` words, joined by spaces. Words that are NULL are left out first, and NULL stays NULL.",
    example: ["ngrams(array('very', 'cold', 'soup'), 2)", '{"very cold","cold soup"}'],
    resolve(call) {
      if (!takes(call, [isWords, isNumberOrNull])) return null;
      const n = wholeConstant(call, 1, "the length of an n-gram", [1, LONGEST_NGRAM]);
      return {
        parameters: [WORDS, call.types[1]],
        result: WORDS,
        apply: (given: Words) => ngrams(given, n),
        vectorized: ([rows]) => rows && joinRuns(rows as ListVector, n),
      };
    },
  }),
];
