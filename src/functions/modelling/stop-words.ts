// English words that serve grammar rather than meaning, by part of speech.

const DETERMINERS = "a an the this that these those each any some all both few more most other such own same no";
const PRONOUNS =
  "i me my mine myself you your yours yourself yourselves he him his himself she her hers herself it its itself " +
  "we us our ours ourselves they them their theirs themselves";
const QUESTION_WORDS = "who whom whose what which when where why how";
const AUXILIARIES =
  "be am is are was were been being have has had having do does did doing will would shall should can could ought";
const PREPOSITIONS =
  "of to in on at by for with from into onto upon about above below over under between through during before after " +
  "against up down out off until";
const CONJUNCTIONS = "and or but nor so if because as while than";
const ADVERBS = "not also again further then once here there now just only too very";
const CONTRACTIONS =
  "i'm you're he's she's it's we're they're i've you've we've they've i'd you'd he'd she'd we'd they'd " +
  "i'll you'll he'll she'll we'll they'll that's there's here's who's what's let's isn't aren't wasn't weren't " +
  "hasn't haven't hadn't don't doesn't didn't won't wouldn't shan't shouldn't can't cannot couldn't";

export const ENGLISH_STOP_WORDS: readonly string[] = [
  DETERMINERS,
  PRONOUNS,
  QUESTION_WORDS,
  AUXILIARIES,
  PREPOSITIONS,
  CONJUNCTIONS,
  ADVERBS,
  CONTRACTIONS,
  CONTRACTIONS.replaceAll("'", "’"),
].flatMap((words) => words.split(" "));
