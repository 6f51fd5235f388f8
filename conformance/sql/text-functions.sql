-- Functions of text and binary values.
-- Values of constant expressions are those of Spark 4, or under postgres of PostgreSQL 15.

-- Characters are code points.
SELECT length('a😀é'), octet_length('a😀é'), reverse('a😀é'), substring('a😀é😀b', 2, 3), instr('😀😀b', 'b');
--> 3|7|é😀a|😀é😀|3
SELECT lpad('😀', 4, 'é😀'), ascii('😀');
--> é😀é😀|128512
SELECT left('😀ab', 2), right('ab😀', 2), translate('a😀b', '😀b', 'x'), btrim('😀😁a😁😀', '😀');
--> 😀a|b😀|ax|😁a😁
SELECT levenshtein('😀a', '😁a');
--> 1

-- Positions outside the text.
SELECT substring('abcde', 0, 2), substring('abcde', -2), substring('abcde', -7, 4), substring('abcde', 9), '.';
--> ab|de|ab||.
SELECT substring('abcde', 2, -1), substring('abcde', 2, 2147483647);
--> |bcde
SELECT left('abc', -1), right('abc', -1), right('abc', 9), lpad('abc', 2, 'x'), rpad('abc', -1, 'x'), '.';
--> ||abc|ab||.
SELECT rpad('abc', 5, '');
--> abc
SELECT locate('a', 'banana', 3), locate('a', 'banana', 0), locate('', 'abc', 2), locate('a', 'abc', NULL);
--> 4|0|1|0
SELECT instr('abc', ''), position('z' IN 'abc');
--> 1|0
SELECT overlay('abcdef' PLACING 'XY' FROM 2 FOR 0), overlay('abcdef' PLACING 'XY' FROM 6);
--> aXYbcdef|abcdeXY
SELECT overlay('abcdef' PLACING '' FROM 2 FOR 3), overlay('abcdef' PLACING 'X' FROM 0);
--> aef|Xabcdef
SELECT split_part('a,b', ',', 3), split_part('a,,b', ',', -2), substring_index('a.b.c', '.', 2);
--> ||a.b
SELECT substring_index('a.b.c', '.', -9), substring_index('aaaa', 'aa', 2), substring_index('.a', '.', -2);
--> a.b.c|a|.a
SELECT split_part('a', ',', 0);
-- error 22023

-- Joining.
SELECT concat('a', NULL), concat(), concat(1, true, 2.50, 1e0), 'a' || NULL, hex(X'01' || X'FF');
--> NULL||1true2.501.0|NULL|01FF
SELECT concat(array(1), array(2.5)), reverse(array(1, NULL, 3));
--> {1.0,2.5}|{3,NULL,1}
SELECT concat_ws('-', 'a', NULL, array('b', NULL, 'c'), 1), concat_ws(NULL, 'a'), concat_ws('-'), '.';
--> a-b-c-1|NULL||.
SELECT concat_ws('-', '', ''), repeat('ab', -1), elt(2, 'a', NULL);
--> -||NULL
SELECT elt(3, 'a', 'b');
-- error 2202E

-- Changing.
SELECT upper('straße'), lower('ÀΣ'), initcap('the o-ring  ÉCOLE'), trim('xy', 'yxaxy');
--> STRASSE|àς|The O-ring  École|a
SELECT replace('aaa', 'aa', '$&'), replace('abc', '', 'x'), translate('abca', 'aab', 'xyz');
--> $&a|abc|xzcx
SELECT chr(321), chr(-1), ascii(''), soundex('Ashcraft'), soundex('Tymczak'), soundex('Pfister'), soundex('42');
--> A||0|A261|T522|P236|42
SELECT soundex('a b-b');
--> A110
SELECT mask('Ab-1é'), mask('Ab-1', NULL, 'q', '#', '_'), mask(NULL), find_in_set('', 'a,,b');
--> Xx-nx|Aq_#|NULL|2
SELECT find_in_set('a,b', 'a,b'), levenshtein('kitten', 'sitting', 2), levenshtein('', 'abc');
--> 0|-1|3
SELECT contains('abc', ''), startswith(X'0102', X'01'), endswith('abc', NULL), luhn_check('79927398713');
--> t|t|NULL|t
SELECT luhn_check('7992739871');
--> f

-- Encodings.
SELECT hex(encode('é😀', 'UTF-16')), hex(encode('é', 'UTF-16LE')), hex(encode('😀', 'UTF-32'));
--> FEFF00E9D83DDE00|E900|0001F600
SELECT decode(X'FFFE4100', 'utf-16'), decode(X'E9', 'ISO-8859-1'), hex(encode('', 'UTF-16')), '.';
--> A|é||.
SELECT encode('€', 'ISO-8859-1');
-- error 22021
SELECT decode(X'C3', 'UTF-8');
-- error 22021
SELECT encode('a', 'EBCDIC');
-- error 22023
SELECT hex(unhex('abc')), unhex('xy'), length(base64(repeat('a', 58))), length(base64(repeat('a', 57)));
--> 0ABC|NULL|82|76
SELECT hex(unbase64('/w')), try_to_binary('a', 'base64'), decode(NULL, 1, 'a', NULL, 'b'), decode(3, 1, 'a');
--> FF|NULL|b|NULL

-- URLs.
SELECT parse_url('ftp://me:pw@example.com:21/a%20b?x=1&xy=#top', 'AUTHORITY');
--> me:pw@example.com:21
SELECT parse_url('ftp://me:pw@example.com:21/a', 'HOST'), parse_url('ftp://me:pw@example.com/a', 'USERINFO');
--> example.com|me:pw
SELECT parse_url('http://example.com/a%20b?x=1#top', 'FILE');
--> /a%20b?x=1
SELECT parse_url('http://example.com?xy=2&x=', 'QUERY', 'x'), parse_url('example.com/a', 'HOST');
--> |NULL
SELECT parse_url('mailto:me@example.com', 'PATH'), parse_url('http://example.com', 'host');
--> NULL|NULL
SELECT url_encode('a~b*c é/'), url_decode('a+b%2B%C3%A9'), try_url_decode('%zz');
--> a%7Eb*c+%C3%A9%2F|a b+é|NULL
SELECT parse_url('http://example.com/a b', 'PATH');
-- error 22P02

-- Whole batches.
CREATE TEMPORARY TABLE w AS SELECT if(id = 3, NULL, if(id < 60, 'Row', 'Ré😀') || id) AS s FROM range(100);
SELECT sum(length(s)), sum(octet_length(s)), count(upper(s)), max(upper(s)), min(lower(s)) FROM w;
--> 486|646|99|RÉ😀99|row0
SELECT count(DISTINCT substring(s, 3, 2)), max(left(s, 3)), count_if(endswith(s, '9')), max(lpad(s, 6, '*')) FROM w;
--> 14|Ré😀|10|*Ré😀99

-- Results that would be too long are refused before they are built.
SELECT repeat('ab', 2000000000);
-- error 54000
SELECT lpad('a', 2000000000);
-- error 54000
SELECT replace(repeat('a', 100000), 'a', repeat('b', 100000));
-- error 54000
SELECT levenshtein(repeat('a', 20000), repeat('b', 20000));
-- error 54000

-- Errors on request are raised only for the rows that reach them.
SELECT CASE WHEN id < 5 THEN id ELSE raise_error('too big') END, assert_true(id = 0) FROM range(1);
--> 0|NULL
SELECT raise_error('row ' || id) FROM range(1);
-- error P0001: row 0
SELECT assert_true(NULL, 'unknown');
-- error P0001: unknown

SET dialect = postgres;

-- PostgreSQL's meanings.
SELECT concat('a', NULL, true, 1.50), concat(NULL), true || 'a', concat_ws(',', ARRAY[1, 2], NULL, 'x');
--> at1.50||truea|{1,2},x
SELECT ARRAY[1] || 2, 0 || ARRAY[1], ARRAY[1] || NULL::int[], ARRAY[1] || '{2,3}', ARRAY['a'] || 'b'::text;
--> {1,2}|{0,1}|{1}|{1,2,3}|{a,b}
SELECT '\x01'::bytea || '\x02';
--> \x0102
SELECT substring('abcde', 0, 2), substring('abcde', -2), substring('abcde' FOR 2);
--> a|abcde|ab
SELECT substring('k=42' FROM '[0-9]+'), substring('k=42' FROM '(.)='), left('abc', -1), right('abc', -1);
--> 42|k|ab|bc
SELECT right('abc', -5), '.';
--> |.
SELECT substring('abc', 1, -1);
-- error 22011
SELECT overlay('abc' PLACING 'x' FROM 0);
-- error 22011
SELECT ltrim('xxay', 'xy'), rtrim('xayy', 'xy'), trim('xax', 'x'), initcap('o''neil mc-coy 2nd'), chr(8364);
--> ay|xa|a|O'Neil Mc-Coy 2nd|€
SELECT strpos('abc', 'c'), starts_with('abc', 'ab');
--> 3|t
SELECT chr(0);
-- error 22023
SELECT string_to_array('a,,b', ',', ''), string_to_array('', ','), string_to_array('ab', NULL);
--> {a,NULL,b}|{}|{a,b}
SELECT string_to_array('a b', '');
--> {"a b"}
SELECT encode('\x00ff5c41', 'escape'), decode('a\\\001', 'escape'), encode('hi', 'hex'), decode('aGk=', 'base64');
--> \000\377\\A|\x615c01|6869|\x6869
SELECT length(encode(repeat('a', 57)::bytea, 'base64')), convert_from('\xe9', 'LATIN1'), sha256(''), md5('\x41');
--> 77|é|\xe3b0c44298fc1c149afbf4c8996fb92427ae41e4649b934ca495991b7852b855|4cb0d3c78dfb3f54e63789df0d6172a0
SELECT decode('abc', 'hex');
-- error 22P02
