CREATE TABLE items (id INT PRIMARY KEY, name VARCHAR(5) NOT NULL, price DECIMAL(6,2) DEFAULT 1 + 0.5 COMMENT 'euros', code STRING UNIQUE);
DESCRIBE items;
--> id|int|NULL
--> name|varchar(5)|NULL
--> price|decimal(6,2)|euros
--> code|string|NULL
INSERT INTO items VALUES (1, 'pen', 2, 'p'), (2, 'ink', DEFAULT, NULL);
INSERT INTO items (name, id) SELECT 'pad', 3;

-- A statement that fails changes nothing.
INSERT INTO items VALUES (4, 'cap', 1, NULL), (1, 'dup', 1, NULL);
-- error 23505: primary, (id)=(1)
INSERT INTO items VALUES (4, 'cap', 1, 'x'), (5, 'hat', 1, 'x');
-- error 23505: unique, (code)=(x)
INSERT INTO items (id) VALUES (4);
-- error 23502: name
INSERT INTO items (name) VALUES ('cap');
-- error 23502: id
INSERT INTO items VALUES (4, 'stapler', 1, NULL);
-- error 22001: stapler
INSERT INTO items VALUES (4, 'cap');
-- error 42601: 2 values, 4 columns
INSERT INTO items (id, name, price) VALUES (4, 'cap', DATE '2024-01-01');
-- error 42804: price
UPDATE items SET id = 1;
-- error 23505
UPDATE items SET price = 10 / (id - 3);
-- error 22012
UPDATE items SET prize = 1;
-- error 42703: price
SELECT * FROM items;
--> 1|pen|2.00|p
--> 2|ink|1.50|NULL
--> 3|pad|1.50|NULL

UPDATE items SET id = id + 1, price = 10 / (3 - id) WHERE id < 3 AND code IS NOT NULL OR false;
-- error 23505
UPDATE items SET id = 4 - id, price = id;
UPDATE items i SET price = (SELECT sum(price) FROM items WHERE id <= i.id) WHERE code = 'p';
UPDATE items SET name = new FROM VALUES (2, 'dye'), (9, 'no') AS v(key, new) WHERE id = key;
UPDATE items SET name = new FROM VALUES (2, 'a'), (2, 'b') AS v(key, new) WHERE id = key;
-- error 21000
SELECT id, name, price FROM items;
--> 3|pen|6.00
--> 2|dye|2.00
--> 1|pad|3.00
DELETE FROM items WHERE code <> 'p';
DELETE FROM items USING range(2) r WHERE items.id = r.id;
SELECT id FROM items;
--> 3
--> 2

-- ALTER TABLE.
ALTER TABLE items ADD COLUMN stock INT NOT NULL;
-- error 23502: stock
ALTER TABLE items ADD COLUMN stock INT NOT NULL DEFAULT 7, DROP COLUMN name, ALTER COLUMN price TYPE INT USING price * 100;
ALTER TABLE items RENAME COLUMN stock TO price;
-- error 42701
ALTER TABLE items ADD UNIQUE (stock);
-- error 23505
ALTER TABLE items RENAME TO goods;
INSERT INTO goods (id, code) VALUES (9, 'p');
-- error 23505: code
SELECT * FROM goods;
--> 3|600|p|7
--> 2|200|NULL|7
CREATE INDEX by_price ON goods (price);
-- notice does nothing
CREATE UNIQUE INDEX one_price ON goods (price);
INSERT INTO goods (id, price) VALUES (9, 200);
-- error 23505: price

-- Transactions.
BEGIN;
TRUNCATE goods;
CREATE TEMPORARY TABLE draft AS SELECT 1 AS x;
SET dialect = postgres;
SELECT count(*), 7 / 2 FROM goods;
--> 0|3
ROLLBACK;
SELECT count(*), 7 / 2 FROM goods;
--> 2|3.5
SELECT * FROM draft;
-- error 42P01
BEGIN;
INSERT OVERWRITE goods VALUES (1, 1, NULL, 1);
SELECT 1 / (id - 1) FROM goods;
-- error 22012
SELECT 1;
-- error 25P02
COMMIT;
BEGIN;
SET LOCAL dialect = postgres;
DELETE FROM goods WHERE id = 3;
COMMIT;
SELECT id, 7 / 2 FROM goods;
--> 2|3.5
BEGIN READ ONLY;
DELETE FROM goods;
-- error 25006
ROLLBACK;
COMMIT;
-- notice no transaction

-- Views follow their tables, and protect them.
CREATE VIEW cheap (item) AS SELECT id FROM goods WHERE price < 300;
CACHE TABLE cheap;
EXPLAIN SELECT * FROM cheap;
-- plan Scan cheap (1 rows): item
INSERT INTO goods (id, price) VALUES (5, 5);
SELECT * FROM cheap;
--> 2
--> 5
ALTER TABLE goods DROP COLUMN price;
-- error 2BP01: cheap
DROP TABLE goods;
-- error 2BP01: cheap, CASCADE
DROP TABLE cheap;
-- error 42809: DROP VIEW
INSERT INTO cheap VALUES (1);
-- error 42809
CREATE OR REPLACE VIEW cheap AS SELECT * FROM cheap;
-- error 42P17
CREATE TABLE goods AS SELECT 1;
-- error 42P07: OR REPLACE
CREATE TABLE IF NOT EXISTS goods AS SELECT 1 / 0;
-- notice skipping
CREATE TABLE twice AS SELECT 1 AS a, 2 AS A;
-- error 42701

-- A temporary table hides a lasting one, but not from lasting views.
CREATE TEMPORARY TABLE goods AS SELECT 0 AS id, 0 AS price;
SELECT (SELECT count(*) FROM goods), (SELECT count(*) FROM public.goods), (SELECT count(*) FROM cheap);
--> 1|2|2
CREATE VIEW lasting AS SELECT * FROM goods;
-- error 42P16: TEMPORARY
SHOW TABLES;
--> public|cheap|f
--> |goods|t
--> public|goods|f
DROP TABLE goods;
DROP TABLE goods CASCADE;
-- notice cheap
DROP TABLE IF EXISTS goods;
-- notice skipping

-- Schemas.
CREATE SCHEMA shop;
CREATE TABLE shop.orders AS SELECT 1 AS id;
SELECT * FROM orders;
-- error 42P01: shop.orders
USE shop;
SELECT shop.orders.id, current_schema() FROM orders;
--> 1|shop
SHOW SCHEMAS;
--> public
--> shop
SHOW TABLES LIKE 'x|o*s';
--> shop|orders|f
CREATE TABLE nowhere.t (a INT);
-- error 3F000
DROP SCHEMA shop;
-- error 2BP01: orders
DROP SCHEMA shop CASCADE;

-- What is not supported is named.
MERGE INTO a USING b ON true WHEN MATCHED THEN DELETE;
-- error 0A000: MERGE
CREATE TABLE public.c (a INT CHECK (a > 0));
-- error 0A000: CHECK
CREATE MATERIALIZED VIEW v AS SELECT 1;
-- error 0A000: MATERIALIZED VIEW
INSERT INTO t VALUES (1) ON CONFLICT DO NOTHING;
-- error 0A000: ON CONFLICT
CREATE TABLE public.c (a INT) COMMENT 'x' PARTITIONED BY (d STRING);
-- error 0A000: PARTITIONED BY
FROM t INSERT INTO x SELECT 1;
-- error 0A000: FROM before INSERT

-- Hive's spellings.
USE default;
CREATE TABLE default.staged (a INT) COMMENT 'x' STORED AS parquet;
WITH one AS (SELECT 1 AS a) INSERT INTO staged SELECT a FROM one UNION ALL SELECT 2 ORDER BY 1 DESC LIMIT 1;
CREATE VIEW inner_view COMMENT 'x' AS SELECT * FROM staged;
CREATE VIEW outer_view AS SELECT * FROM inner_view;
SELECT * FROM outer_view;
--> 2
CREATE OR REPLACE VIEW inner_view AS SELECT 3 AS a;
DROP TABLE staged;
