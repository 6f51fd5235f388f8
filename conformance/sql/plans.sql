-- What each rule of the planner does, and what it must leave alone.
CREATE TEMPORARY TABLE orders AS SELECT id, id % 50 AS customer, id % 7 AS amount FROM range(5000);
CREATE TEMPORARY TABLE customers AS SELECT id, id % 5 AS region, concat('c', id) AS name FROM range(50);
CREATE TEMPORARY TABLE regions AS SELECT id, concat('r', id) AS name FROM range(5);

-- Constants are folded, and only the columns that are read are scanned.
EXPLAIN SELECT amount * (2 + 3) FROM (SELECT * FROM orders) WHERE 1 < 2 AND amount > 1;
-- plan Project: amount * 5
-- plan   Filter: amount > 1
-- plan     Scan orders (5000 rows): amount

-- A filter goes into each input of a union, and may decide it.
EXPLAIN SELECT id FROM (SELECT id, 'a' AS kind FROM orders UNION ALL SELECT id, 'b' FROM regions) WHERE kind = 'b';
-- plan Union all
-- plan   Scan no rows (0 rows): id
-- plan   Scan regions (5 rows): id

-- The join that seems to give the fewest rows comes first, and the largest table streams.
EXPLAIN SELECT o.id FROM regions r, orders o, customers c WHERE r.id = c.region AND c.id = o.customer AND r.name = 'r1';
-- plan Project: id
-- plan   Hash join (inner) on customer = id
-- plan     Scan orders (5000 rows): id, customer
-- plan     Project: id
-- plan       Hash join (inner) on region = id
-- plan         Scan customers (50 rows): id, region
-- plan         Project: id
-- plan           Filter: name = 'r1'
-- plan             Scan regions (5 rows): id, name

-- A side that seems much smaller once it is filtered is hashed, although its table is the larger.
EXPLAIN SELECT r.id FROM orders o JOIN range(4500) r ON r.id = o.id WHERE amount = 1;
-- plan Project: id
-- plan   Hash join (inner) on id = id
-- plan     Range (4500 rows)
-- plan     Project: id
-- plan       Filter: amount = 1
-- plan         Scan orders (5000 rows): id, amount

-- An OR over both sides of a join also filters each by what all its branches ask of it.
EXPLAIN SELECT o.id FROM orders o JOIN customers c ON c.id = customer WHERE (amount = 1 AND region = 2) OR (amount = 3 AND region = 4);
-- plan Project: id
-- plan   Hash join (inner) on customer = id AND ((amount = 1 AND region = 2) OR (amount = 3 AND region = 4))
-- plan     Filter: amount = 1 OR amount = 3
-- plan       Scan orders (5000 rows): id, customer, amount
-- plan     Filter: region = 2 OR region = 4
-- plan       Scan customers (50 rows): id, region

-- A window of ranks is told how many rows of each partition are wanted.
EXPLAIN SELECT id FROM orders QUALIFY rank() OVER (PARTITION BY customer ORDER BY amount) < 3;
-- plan Project: id
-- plan   Filter: rank < 3
-- plan     Window partition by customer order by amount for the first 2: rank()
-- plan       Scan orders (5000 rows): id, customer, amount
SELECT count(*), sum(amount) FROM (SELECT amount FROM orders QUALIFY rank() OVER (PARTITION BY customer ORDER BY amount DESC) < 3);
--> 714|4284
SELECT id FROM orders WHERE customer = 7 QUALIFY row_number() OVER (ORDER BY nullif(id, 57) DESC NULLS FIRST) <= 2 ORDER BY id;
--> 57
--> 4957

-- A filter that rejects NULLs makes a left join an inner one.
EXPLAIN SELECT o.id FROM orders o LEFT JOIN customers c ON c.id = customer WHERE region = 1;
-- plan Project: id
-- plan   Hash join (inner) on customer = id
-- plan     Scan orders (5000 rows): id, customer
-- plan     Project: id
-- plan       Filter: region = 1
-- plan         Scan customers (50 rows): id, region

-- One that does not, and a condition in ON on the left side, must stay where they are.
EXPLAIN SELECT o.id FROM orders o LEFT JOIN customers c ON c.id = customer AND amount = 1 WHERE region IS NULL;
-- plan Project: id
-- plan   Filter: isnull(region)
-- plan     Hash join (left) on customer = id AND amount = 1
-- plan       Scan orders (5000 rows): id, customer, amount
-- plan       Scan customers (50 rows): id, region

-- What both sides of an OR have in common can be a key.
EXPLAIN SELECT o.id FROM orders o, customers c WHERE (c.id = customer AND amount = 1) OR (c.id = customer AND region = 2);
-- plan Project: id
-- plan   Hash join (inner) on customer = id AND (amount = 1 OR region = 2)
-- plan     Scan orders (5000 rows): id, customer, amount
-- plan     Scan customers (50 rows): id, region

-- A filter on a key goes below the grouping; one on an aggregate cannot.
EXPLAIN SELECT * FROM (SELECT customer, sum(amount) AS total FROM orders GROUP BY 1) WHERE customer = 3 AND total > 9;
-- plan Filter: sum(amount) > 9
-- plan   Aggregate by customer: sum(amount)
-- plan     Filter: customer = 3
-- plan       Scan orders (5000 rows): customer, amount

-- A filter must not change the rows' numbers.
EXPLAIN SELECT * FROM (SELECT id, row_number() OVER () AS n FROM regions) WHERE id > 2;
-- plan Filter: id > 2
-- plan   Number rows
-- plan     Scan regions (5 rows): id

-- LIMIT over ORDER BY keeps only the top rows.
EXPLAIN SELECT id + 1 FROM orders ORDER BY amount DESC LIMIT 3;
-- plan Project: id + 1
-- plan   Top 3 by amount DESC
-- plan     Project: amount, id + 1
-- plan       Scan orders (5000 rows): id, amount

-- A subquery that is correlated only in its filter becomes one join.
EXPLAIN SELECT id FROM customers c WHERE EXISTS (SELECT * FROM orders WHERE customer = c.id AND amount > 5);
-- plan Hash join (semi) on id = customer
-- plan   Scan customers (50 rows): id
-- plan   Project: customer
-- plan     Filter: amount > 5
-- plan       Scan orders (5000 rows): customer, amount

-- Any other is computed once for each distinct value that it reads.
EXPLAIN SELECT id FROM orders o WHERE amount > (SELECT avg(amount) FROM orders WHERE customer = o.customer);
-- plan Project: id
-- plan   Filter: CAST(amount AS DOUBLE) > avg(amount)
-- plan     Hash join (single) on customer <=> customer
-- plan       Scan orders (5000 rows): id, customer, amount
-- plan       Project: avg(amount), customer
-- plan         Hash join (left) on customer <=> customer
-- plan           Shared result 1
-- plan             Aggregate by customer
-- plan               Scan orders (5000 rows): customer
-- plan           Aggregate by customer: avg(amount)
-- plan             Project: amount, customer
-- plan               Hash join (inner) on customer = customer
-- plan                 Scan orders (5000 rows): customer, amount
-- plan                 Shared result 1 (above)

-- A common table with two readers is computed once, without the columns that neither reads.
EXPLAIN WITH totals AS (SELECT customer, sum(amount) AS total, max(id) AS unused FROM orders GROUP BY 1) SELECT customer FROM totals WHERE total = (SELECT max(total) FROM totals);
-- plan Project: customer
-- plan   Filter: total = max(total)
-- plan     Nested loop join (single)
-- plan       Shared result 1
-- plan         Aggregate by customer: sum(amount)
-- plan           Scan orders (5000 rows): customer, amount
-- plan       Aggregate: max(total)
-- plan         Project: total
-- plan           Shared result 1 (above)
