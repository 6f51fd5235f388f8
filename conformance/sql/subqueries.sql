CREATE TEMPORARY TABLE emp AS SELECT * FROM VALUES (1, 10, 100), (2, 10, 200), (3, 20, 300), (4, NULL, 400) AS v(id, dept, pay);
CREATE TEMPORARY TABLE dept AS SELECT * FROM VALUES (10, 'sales'), (20, 'lab'), (30, 'empty') AS v(dept, name);

SELECT id FROM emp WHERE pay > (SELECT avg(pay) FROM emp);
--> 3
--> 4
SELECT name, (SELECT count(*) FROM emp WHERE emp.dept = dept.dept), (SELECT max(pay) FROM emp WHERE emp.dept = dept.dept) FROM dept;
--> sales|2|200
--> lab|1|300
--> empty|0|NULL
SELECT (SELECT id FROM emp WHERE emp.dept = dept.dept) FROM dept;
-- error 21000
SELECT (SELECT id, pay FROM emp);
-- error 42601: 1 column
SELECT name FROM dept d WHERE NOT EXISTS (SELECT * FROM emp WHERE dept = d.dept);
--> empty

-- IN and its relatives are NULL where a NULL might have matched.
SELECT dept IN (SELECT dept FROM emp), dept NOT IN (SELECT dept FROM emp WHERE id < 4), dept > ALL (SELECT dept FROM emp), dept < ANY (SELECT dept FROM emp) FROM dept;
--> t|f|f|t
--> t|f|f|NULL
--> NULL|t|NULL|NULL
SELECT NULL::INT IN (SELECT id FROM emp WHERE false), NULL::INT IN (SELECT id FROM emp), 1 = ALL (SELECT id FROM emp WHERE false);
--> f|NULL|t
SELECT (4, 5) IN (SELECT id, dept FROM emp), (9, 5) IN (SELECT id, dept FROM emp);
--> NULL|f
SELECT 2 = ANY (array(1, 2)), 2 > ALL (array(1, NULL)), 'ab' LIKE ANY ('x%', '%b'), 3 = ANY ('{1,2}');
--> t|NULL|t|f

-- Correlation through grouping, two levels, a union and a window.
SELECT dept, (SELECT name FROM dept d WHERE d.dept = emp.dept) FROM emp GROUP BY dept HAVING sum(pay) >= (SELECT min(dept) * 30 FROM dept) ORDER BY 1;
--> NULL|NULL
--> 10|sales
--> 20|lab
SELECT dept FROM emp e GROUP BY dept HAVING EXISTS (SELECT 1 FROM dept WHERE dept * 10 = max(e.pay)) ORDER BY 1;
--> 10
--> 20
SELECT (SELECT name FROM dept WHERE dept = id) FROM emp GROUP BY dept;
-- error 42803: id
SELECT name FROM dept d WHERE EXISTS (SELECT 1 FROM emp a WHERE pay = (SELECT max(pay) FROM emp b WHERE b.dept = d.dept AND b.id <> a.id + 1) AND id > 2);
--> lab
SELECT (SELECT sum(v) FROM (SELECT pay AS v UNION ALL SELECT id)) FROM emp WHERE id < 3;
--> 101
--> 202
SELECT (SELECT max(n) FROM (SELECT row_number() OVER (ORDER BY pay) AS n FROM emp WHERE dept <= d.dept)) FROM dept d;
--> 2
--> 3
--> 3
SELECT ARRAY(SELECT dept FROM emp WHERE pay > d.dept * 10 ORDER BY id DESC) FROM dept d;
--> {NULL,20,10}
--> {NULL,20}
--> {NULL}
SELECT id, name FROM emp LEFT JOIN dept d ON emp.dept = d.dept AND pay = (SELECT max(pay) FROM emp i WHERE i.dept = d.dept AND i.id >= emp.id);
--> 1|NULL
--> 2|sales
--> 3|lab
--> 4|NULL

-- Common tables.
WITH big AS (SELECT * FROM emp WHERE pay > 100), pairs (a, b) AS (SELECT x.id, y.id FROM big x JOIN big y ON x.id < y.id) SELECT count(*), max(b) FROM pairs;
--> 3|4
WITH emp AS (SELECT max(id) AS id FROM emp) SELECT (WITH emp AS (SELECT id + 1 AS id FROM emp) SELECT id FROM emp), id FROM emp;
--> 5|4
WITH draws AS (SELECT rand() AS r FROM range(20)) SELECT count(*) FROM (SELECT r FROM draws UNION SELECT r FROM draws);
--> 20
WITH a AS (SELECT 1), a AS (SELECT 2) SELECT * FROM a;
-- error 42712
WITH RECURSIVE fib (n, a, b) AS (SELECT 1, 0, 1L UNION ALL SELECT n + 1, b, a + b FROM fib WHERE n < 90) SELECT max(a) FROM fib;
--> 1779979416004714189
WITH RECURSIVE edges (src, dst) AS (VALUES (1, 2), (2, 3), (3, 1), (4, 5)),
  reach (node) AS (SELECT 1 UNION SELECT dst FROM reach JOIN edges ON src = node)
SELECT node FROM reach;
--> 1
--> 2
--> 3
WITH RECURSIVE t (n) AS (SELECT n FROM t UNION ALL SELECT 1) SELECT * FROM t;
-- error 42P19

-- Set operations.
SELECT * FROM VALUES (1), (1), (1), (2), (NULL), (NULL) EXCEPT ALL SELECT * FROM VALUES (1), (NULL), (3);
--~ 1
--~ 1
--~ 2
--~ NULL
SELECT * FROM VALUES (1), (1), (1), (NULL) INTERSECT ALL SELECT * FROM VALUES (1), (1), (NULL), (NULL);
--~ 1
--~ 1
--~ NULL
SELECT 1 AS v UNION SELECT 2.5 UNION SELECT 1 INTERSECT SELECT 3 ORDER BY v DESC;
--> 2.5
--> 1.0
(SELECT id FROM emp ORDER BY id DESC LIMIT 1) UNION ALL (SELECT id FROM emp LIMIT 1);
--> 4
--> 1
SELECT 1 UNION SELECT 1, 2;
-- error 42601: 1 and 2 columns

-- A condition that can fail sees only the rows that HAVING, or a join, has left.
SELECT k FROM (SELECT k, count(*) AS n FROM VALUES (0), (2), (2) AS v(k) GROUP BY k HAVING n > 1) WHERE 10 / k > 1;
--> 2
SELECT x FROM (SELECT x FROM VALUES (10, '7'), (99, 'none') AS v(dept, x) JOIN dept USING (dept) JOIN range(1)) WHERE x::INT = 7;
--> 7

-- None of these compares every pair of rows, or copies an array for each of its elements.
SELECT count(*) FROM range(3000) WHERE (id, id % 7) NOT IN (SELECT id, id % 7 FROM range(3000) WHERE id % 2 = 0);
--> 1500
SELECT count(*) FROM range(3000) WHERE id = ANY (ARRAY(SELECT id * 2 FROM range(1000)));
--> 1000
SELECT size(filter(l, (x, i) -> i = 0 OR x <> l[i - 1])), array_max(transform(l, x -> x / array_max(l))) FROM (SELECT sequence(1, 60000 + id::INT) AS l FROM range(1));
--> 60000|1
SELECT transform(l, x -> x + l[0]), transform(l, x -> transform(l, y -> x * y + size(l))) FROM VALUES (array(2, 3)), (array()) AS v(l);
--> {4,5}|{{6,8},{8,11}}
--> {}|{}
WITH RECURSIVE t (n, b) AS (SELECT 1, 100.0 UNION ALL SELECT n + 1, b * 1.5 FROM t WHERE n < 3) SELECT max(b)::DOUBLE FROM t;
--> 225
SELECT '12' RLIKE '^\\d+$', '12' RLIKE '^\d+$';
--> f|t
-- notice backslash, standard_conforming_strings

-- Subqueries side by side, each reading two enclosing queries, do not multiply the plan's size.
SELECT a.id, (SELECT sum(
    (SELECT count(*) FROM range(4) c WHERE c.id + 0 > a.id - b.id)
    + (SELECT count(*) FROM range(4) c WHERE c.id + 1 > a.id - b.id)
    + (SELECT count(*) FROM range(4) c WHERE c.id + 0 > a.id - b.id)
    + (SELECT count(*) FROM range(4) c WHERE c.id + 1 > a.id - b.id)
    + (SELECT count(*) FROM range(4) c WHERE c.id + 0 > a.id - b.id)
    + (SELECT count(*) FROM range(4) c WHERE c.id + 1 > a.id - b.id)
    + (SELECT count(*) FROM range(4) c WHERE c.id + 0 > a.id - b.id)
    + (SELECT count(*) FROM range(4) c WHERE c.id + 1 > a.id - b.id)
    + (SELECT count(*) FROM range(4) c WHERE c.id + 0 > a.id - b.id)
    + (SELECT count(*) FROM range(4) c WHERE c.id + 1 > a.id - b.id)
    + (SELECT count(*) FROM range(4) c WHERE c.id + 0 > a.id - b.id)
    + (SELECT count(*) FROM range(4) c WHERE c.id + 1 > a.id - b.id)
    + (SELECT count(*) FROM range(4) c WHERE c.id + 0 > a.id - b.id)
    + (SELECT count(*) FROM range(4) c WHERE c.id + 1 > a.id - b.id)
  ) FROM range(3) b WHERE b.id <= a.id) FROM range(3) a ORDER BY 1;
--> 0|49
--> 1|84
--> 2|105
