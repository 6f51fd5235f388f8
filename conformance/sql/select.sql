-- Select lists, filters, NULL logic, ordering and limits.
CREATE TEMPORARY TABLE t AS SELECT * FROM VALUES (1, 'a', 1.5), (2, 'b', NULL), (3, NULL, 0.5), (4, 'a', 2.5), (NULL, 'c', 1.5) AS v(id, tag, score);

SELECT * EXCEPT (score) FROM t WHERE id < 3;
--> 1|a
--> 2|b
-- columns id|tag
SELECT * EXCEPT (scor) FROM t;
-- error 42703: scor, score
SELECT ID, t.Tag, id + 1, id + 1 AS next, next * 2 FROM t LIMIT 1;
--> 1|a|2|2|4
-- columns ID|Tag|id + 1|next|next * 2

-- Three-valued logic.
SELECT a, b, a AND b, a OR b, NOT a FROM VALUES (true), (false), (NULL) x(a), VALUES (true), (false), (NULL) y(b) ORDER BY 1, 2;
--> NULL|NULL|NULL|NULL|NULL
--> NULL|f|f|NULL|NULL
--> NULL|t|NULL|t|NULL
--> f|NULL|f|NULL|t
--> f|f|f|f|t
--> f|t|f|t|t
--> t|NULL|NULL|t|f
--> t|f|f|t|f
--> t|t|t|t|f
SELECT id IN (1, 2), id IN (1, NULL), id NOT IN (1, NULL), id BETWEEN 2 AND 3, id <=> NULL, id IS DISTINCT FROM 1 FROM t;
--> t|t|f|f|f|f
--> t|NULL|NULL|t|f|t
--> f|NULL|NULL|t|f|t
--> f|NULL|NULL|f|f|t
--> NULL|NULL|NULL|NULL|t|t
SELECT count(*) FROM t WHERE id = 1 OR id = 2 AND tag = 'x';
--> 1
SELECT count(*) FROM t WHERE NOT tag = 'a';
--> 2
SELECT (score > 1) IS TRUE, (score > 1) IS NOT FALSE, (score > 1) IS UNKNOWN FROM t WHERE id IN (2, 3);
--> f|t|t
--> f|f|f

-- A branch, or a later condition, never sees the rows that do not reach it.
SELECT CASE WHEN id <> 2 THEN 6 DIV (id - 2) ELSE 0 END, coalesce(id, 1 DIV (id - id)) FROM t WHERE id <= 3;
--> -6|1
--> 0|2
--> 6|3
SELECT count(*) FROM t WHERE id <> 2 AND 6 / (id - 2) > 0;
--> 2
SELECT n FROM (SELECT x::INT AS n FROM VALUES ('7'), ('x'), ('9') v(x) WHERE x <> 'x') WHERE n > 7;
--> 9
SELECT CASE tag WHEN 'a' THEN 'first' WHEN 'b' THEN upper(tag) END FROM t;
--> first
--> B
--> NULL
--> first
--> NULL
SELECT CASE WHEN id > 1 THEN 1 ELSE DATE '2024-01-01' END FROM t;
-- error 42804: CASE, INT, DATE

-- Ordering.
SELECT id FROM t ORDER BY tag DESC NULLS FIRST, -id LIMIT 4;
--> 3
--> NULL
--> 2
--> 4
SELECT id FROM t ORDER BY score, id LIMIT 2 OFFSET 1;
--> 3
--> NULL
SELECT id FROM t ORDER BY id DESC OFFSET 1 ROWS FETCH FIRST 1 ROW ONLY;
--> 3
SELECT x FROM VALUES (0D), ('NaN'::DOUBLE), (-1e300), ('Infinity'::DOUBLE), (NULL), (1e-300), (-2.5D) v(x) ORDER BY x;
--> NULL
--> -1e+300
--> -2.5
--> 0
--> 1e-300
--> Infinity
--> NaN
SELECT x FROM VALUES ('peach'), ('😀'), ('pea'), (''), ('ﬁ'), ('pear'), ('Pear') v(x) ORDER BY x DESC;
--> 😀
--> ﬁ
--> pear
--> peach
--> pea
--> Pear
--> 
SELECT DISTINCT score FROM t ORDER BY score DESC;
--> 2.5
--> 1.5
--> 0.5
--> NULL
SELECT DISTINCT tag FROM t ORDER BY id;
-- error 42P10
SELECT DISTINCT ON (tag) tag, id FROM t ORDER BY tag, id DESC;
--> NULL|3
--> a|4
--> b|2
--> c|NULL
SELECT id FROM t ORDER BY 2;
-- error 42P10: position 2
SELECT id FROM t LIMIT -1;
-- error 2201W
SELECT id FROM t DISTRIBUTE BY tag SORT BY id DESC LIMIT 1;
--> 4
SELECT id FROM t CLUSTER BY id LIMIT 2;
--> NULL
--> 1

-- Rows are numbered in scan order, after the filter.
SELECT id, row_number() OVER () FROM t WHERE tag <> 'b';
--> 1|1
--> 4|2
--> NULL|3
SELECT id FROM (SELECT id, row_number() OVER () AS n FROM range(10, 30, 2)) WHERE n % 4 = 0;
--> 16
--> 24
SELECT id FROM range(3, -3, -2);
--> 3
--> 1
--> -1
SELECT id FROM range(9007199254740991, 9007199254740994);
--> 9007199254740991
--> 9007199254740992
--> 9007199254740993
SELECT id FROM range(100000000) WHERE id % 7 = 3 LIMIT 2;
--> 3
--> 10

-- Few words are reserved.
SELECT default, day, month, count, label, table, model, precision, split, values, end
FROM (SELECT 1 default, 2 day, 3 month, 4 count, 5 label, 6 table, 7 model, 8 precision, 9 split, 10 AS values, 11 AS end);
--> 1|2|3|4|5|6|7|8|9|10|11

-- Small mistakes.
SELECT id FORM t;
-- error 42601: FROM
SELEC 1;
-- error 42601: SELECT
SELECT id, FROM t;
-- error 42601: comma
SELECT id FROM t GROUP id;
-- error 42601: BY
SELECT 'open FROM t;
-- error 42601: unterminated
SELECT id FROM tt;
-- error 42P01: tt, "t"
SELECT u.id FROM t;
-- error 42P01: "u"
SELECT uper(tag) FROM t;
-- error 42883: upper
SELECT upper(tag, 1) FROM t;
-- error 42883: STRING, INT
SELECT id FROM t WHERE id;
-- error 42804: WHERE
SELECT id FROM t a, t b;
-- error 42702: a.id, b.id
SELECT 1::INTEGR;
-- error 42704: integer
