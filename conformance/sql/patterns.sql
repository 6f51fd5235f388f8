-- LIKE, SIMILAR TO and regular expressions.
-- Values of constant expressions are those of Spark 4, or under postgres of PostgreSQL 15.

-- LIKE.
SELECT '' LIKE '%', '' LIKE '_', 'a' LIKE 'a%a', 'abab' LIKE '%ab%ab', 'a😀c' LIKE 'a_c', 'a😀c' LIKE '%__c';
--> t|f|f|t|t|t
SELECT 'xaabx' LIKE '%a_x', 'a.c' LIKE 'a.%', NULL LIKE 'a';
--> t|t|NULL
SELECT '5%' LIKE '5\%', '55' LIKE '5\%', 'a_b' LIKE 'a!_b' ESCAPE '!', 'a\b' LIKE 'a\\b', 'ÉCOLE' ILIKE 'éc%';
--> t|f|t|t|t
SELECT ('a' || chr(10) || 'b') LIKE 'a_b';
--> t
SELECT 'ab' LIKE 'a\b';
-- error 22025

-- Java's syntax.
SELECT 'a1' RLIKE '^\p{Alpha}\d$', 'é' RLIKE '\w', 'é' RLIKE '\p{IsAlphabetic}', 'é' RLIKE '\u00e9';
--> t|f|t|t
SELECT 'a.b' RLIKE '\Qa.\E', 'AB' RLIKE '(?i)ab', 'a b' RLIKE 'a\hb', 'a]' RLIKE '[\]x]', 'a+' RLIKE 'a\++';
--> t|t|t|t|t
SELECT ('a' || chr(10)) RLIKE 'a$', ('a' || chr(10) || 'b') RLIKE 'a$', ('a' || chr(10) || 'b') RLIKE 'a.b';
--> t|f|f
SELECT hex(regexp_replace('ab' || chr(10), '(b)$', '[$1]')), hex(regexp_replace('a ' || chr(10), '\s+$', ''));
--> 615B625D0A|61
SELECT 'a' RLIKE '(';
-- error 2201B

-- Extracting, replacing and splitting.
SELECT regexp_extract('k=v', '(\w)=(x)?', 2), regexp_extract('abc', '(\d)'), regexp_extract('ab', 'a|ab', 0);
--> ||a
SELECT regexp_extract_all('a1b22', '\d*', 0), regexp_count('aaa', ''), regexp_instr('😀ab', 'b');
--> {"",1,"",22,""}|4|3
SELECT regexp_substr('abc', 'x*');
--> NULL
SELECT regexp_extract('abc', 'b');
-- error 22023
SELECT regexp_replace('abc', 'b*', '-'), regexp_replace('ab', '(?<x>a)', '$10\$');
--> -a--c-|a0$b
SELECT regexp_replace('aaa', '^a', 'b', 2), regexp_replace('', '^$', 'x');
--> aba|x
SELECT regexp_replace('a  b😀', '[^a-z]+', '_'), regexp_replace('a.b', '\.', '');
--> a_b_|ab
SELECT regexp_replace('a', 'a', '$2');
-- error 22023
SELECT split('a,b,,', ','), split(',a', ','), split('a,b,c', ',', 2), split('a😀b', ''), split('abc', 'x*');
--> {a,b,"",""}|{"",a}|{a,"b,c"}|{a,😀,b}|{a,b,c,""}
SELECT split('a|b', '\|'), split('', ','), split(' a  b', '\s+');
--> {a,b}|{""}|{"",a,b}

-- Whole batches, with constant and varying patterns.
CREATE TEMPORARY TABLE w AS SELECT id, if(id = 3, NULL, 'Item ' || id) AS s FROM range(100);
SELECT count_if(s LIKE '%1%'), count_if(s LIKE 'I%9'), count_if(s ILIKE 'iT% 1%'), count(s NOT LIKE '%x') FROM w;
--> 19|10|11|99
SELECT count_if(s LIKE '% ' || id % 10), count_if(s RLIKE '^\w+ ' || id || '$') FROM w;
--> 9|99

-- Patterns that take a backtracking matcher exponential time.
SELECT repeat('a', 50000) RLIKE '^(a+)+b', repeat('a', 50000) LIKE '%a%a%a%a%a%a%_b';
--> f|f
SELECT length(regexp_replace(repeat('a', 50000), 'a*a*a*a*b', ''));
--> 50000
SELECT 'aa' RLIKE '(a)\1';
-- error 0A000: backreference
SELECT 'ab' RLIKE 'a(?=b)';
-- error 0A000: lookahead
SELECT 'ab' RLIKE '(?<!a)b';
-- error 0A000: lookbehind
SELECT 'b' RLIKE '[a-z&&[^b]]';
-- error 0A000: character class

SELECT regexp_replace('ab', '(?<first>a)', '<${first}>'), 'a' || chr(13) RLIKE 'a.';
--> <a>b|f
SELECT * FROM regexp_split_to_table('a, b', ', *');
--> a
--> b

SET dialect = postgres;

-- PostgreSQL's patterns.
SELECT 'ab' LIKE 'a\b', 'a\' LIKE 'a\' ESCAPE '', 'abc' SIMILAR TO 'a', 'abc' SIMILAR TO '%(b|d)_';
--> t|t|f|t
SELECT 'a.c' SIMILAR TO 'a.c', 'abc' SIMILAR TO 'a.c', 'a%' SIMILAR TO 'a[%_]', 'a+' SIMILAR TO 'a#+' ESCAPE '#';
--> t|f|t|t
SELECT E'a\nb' ~ 'a.b', E'a\n' ~ 'a$', 'a cat' ~ '\ycat\y', 'é' ~ '^\w$', 'é' ~ '[[:alpha:]]', 'ABC' ~* 'b';
--> t|f|t|t|t|t
SELECT 'abc' !~ 'b', regexp_like(E'a\nb', '^b', 'n'), substring('ab' FROM 'a|ab');
--> f|t|ab
SELECT substring('<a><b>' FROM '<.*?>');
--> <a>
SELECT regexp_replace('aAa', 'a', 'x'), regexp_replace('aAa', 'a', 'x', 'gi');
--> xAa|xxx
SELECT regexp_replace('ab', '(a)(b)', '\2\1\&\\$1'), regexp_replace('aaaa', 'a', 'x', 2, 2);
--> baab\$1|aaxa
SELECT regexp_replace('aaaa', 'a', 'x', 3, 0), regexp_replace('abc', 'b*', '-', 'g');
--> aaxx|-a--c-
SELECT regexp_match('ab', '(x)?(b)'), regexp_match('ab', 'x'), regexp_count('aAa', 'a', 2, 'i');
--> {NULL,b}|NULL|2
SELECT regexp_instr('a1b22', '\d+', 1, 2, 1), regexp_instr('abab', 'a', 2);
--> 6|3
SELECT regexp_substr('a1b22', '([a-z])(\d+)', 1, 2, '', 2), regexp_substr('a', 'x*'), '.';
--> 22||.
SELECT regexp_split_to_array(',a,,b,', ','), regexp_split_to_array('a b', '\s*'), regexp_split_to_array('', ',');
--> {"",a,"",b,""}|{a,b}|{""}
SELECT regexp_split_to_array('aXb', 'x', 'i');
--> {a,b}
SELECT regexp_match('a', 'a', 'g');
-- error 22023
