-- pg_catalog and information_schema, with the types, functions and syntax that go with them.
CREATE TABLE people (id INT PRIMARY KEY, name VARCHAR(20) NOT NULL COMMENT 'as on the card', fee DECIMAL(10,2) DEFAULT 0, tags ARRAY<STRING>, extra MAP<STRING, INT>);
CREATE TABLE pairs (a INT, b INT, c SMALLINT, PRIMARY KEY (b, a), UNIQUE (c));
CREATE SCHEMA other;
CREATE TABLE other.`Mixed Case` (x REAL);
CREATE VIEW fees AS SELECT id, fee * 2 AS twice FROM people;
INSERT INTO pairs VALUES (1, 2, 3), (2, 2, 4);

-- Relations, columns and keys.
SELECT nspname, relname, relkind, relnatts, reltuples, pg_table_is_visible(c.oid) FROM pg_class c JOIN pg_namespace n ON n.oid = relnamespace WHERE c.oid >= 16384 ORDER BY 1, 2;
--> other|Mixed Case|r|1|0|f
--> public|fees|v|2|-1|t
--> public|pairs|r|3|2|t
--> public|pairs_c_key|i|1|2|t
--> public|pairs_pkey|i|2|2|t
--> public|people|r|5|0|t
--> public|people_pkey|i|1|0|t
SELECT attname, format_type(atttypid, atttypmod), attnotnull, pg_get_expr(adbin, adrelid), col_description(attrelid, attnum)
FROM pg_attribute LEFT JOIN pg_attrdef ON adrelid = attrelid AND adnum = attnum WHERE attrelid = 'people'::regclass ORDER BY attnum;
--> id|integer|t|NULL|NULL
--> name|character varying(20)|t|NULL|as on the card
--> fee|numeric(10,2)|f|0|NULL
--> tags|text[]|f|NULL|NULL
--> extra|json|f|NULL|NULL
SELECT column_name, data_type, udt_name, is_nullable, character_maximum_length, numeric_precision, numeric_scale FROM INFORMATION_SCHEMA.COLUMNS WHERE TABLE_NAME IN ('people', 'fees') ORDER BY table_name, ordinal_position;
--> id|integer|int4|YES|NULL|32|0
--> twice|numeric|numeric|YES|NULL|12|2
--> id|integer|int4|NO|NULL|32|0
--> name|character varying|varchar|NO|20|NULL|NULL
--> fee|numeric|numeric|YES|NULL|10|2
--> tags|ARRAY|_text|YES|NULL|NULL|NULL
--> extra|json|json|YES|NULL|NULL|NULL
SELECT conname, contype, conkey, pg_get_constraintdef(oid), pg_get_indexdef(conindid), pg_get_indexdef(conindid, 1, true) FROM pg_constraint WHERE conrelid = 'pairs'::regclass ORDER BY 2;
--> pairs_pkey|p|{2,1}|PRIMARY KEY (b, a)|CREATE UNIQUE INDEX pairs_pkey ON public.pairs USING btree (b, a)|b
--> pairs_c_key|u|{3}|UNIQUE (c)|CREATE UNIQUE INDEX pairs_c_key ON public.pairs USING btree (c)|c
SELECT constraint_type, column_name, ordinal_position FROM information_schema.table_constraints JOIN information_schema.key_column_usage k USING (constraint_schema, constraint_name) WHERE k.table_name = 'pairs' ORDER BY 1, 3;
--> PRIMARY KEY|b|1
--> PRIMARY KEY|a|2
--> UNIQUE|c|1
SELECT view_name, table_name, trim(pg_get_viewdef(view_name::regclass)) FROM information_schema.view_table_usage;
--> fees|people|SELECT id, fee * 2 AS twice FROM people;
COMMENT ON VIEW fees IS 'doubled';
SELECT obj_description(objoid, 'pg_class'), description FROM pg_description WHERE objoid = 'fees'::regclass;
--> doubled|doubled
SELECT * FROM pg_am WHERE tableoid = 'pg_am'::regclass ORDER BY 1;
--> 2|heap|-|t
--> 403|btree|-|i
-- columns oid|amname|amhandler|amtype
SELECT count(*) FROM pg_trigger, pg_inherits, information_schema.sequences;
--> 0
SELECT * FROM pg_catalog.pg_clas;
-- error 42P01: pg_catalog.pg_class

-- The relations follow the transaction's snapshot, and an object keeps its number.
CREATE TABLE numbers AS SELECT 'pairs'::regclass::oid AS pairs;
BEGIN;
ALTER TABLE people ADD COLUMN born DATE;
SELECT max(attnum) FROM pg_attribute WHERE attrelid = 'people'::regclass;
--> 6
ROLLBACK;
SELECT max(attnum), min((SELECT pairs::regclass FROM numbers)::text) FROM pg_attribute WHERE attrelid = 'people'::regclass;
--> 5|pairs
CREATE OR REPLACE TABLE other.shape (a INT);
CREATE VIEW other.all_of_it AS SELECT * FROM other.shape;
SELECT atttypid::regtype FROM pg_attribute WHERE attrelid = 'other.all_of_it'::regclass;
--> integer
CREATE OR REPLACE TABLE other.shape (a DATE);
SELECT atttypid::regtype FROM pg_attribute WHERE attrelid = 'other.all_of_it'::regclass;
--> date

-- References.
SELECT 'public.PEOPLE'::regclass, 'other."Mixed Case"'::regclass, 'int4[]'::regtype, 'varchar(3)'::regtype::oid, 0::regclass, 99::regclass, to_regclass('nothing'), '{int8,"\"char\""}'::regtype[];
--> people|other."Mixed Case"|integer[]|1043|-|99|NULL|{bigint,"\"char\""}
SELECT 'nothing'::regclass FROM pg_trigger;
-- error 42P01: nothing
SELECT 'nothing'::regtype;
-- error 42704
SELECT 1.5::regclass;
-- error 42
SELECT attname, to_json(atttypid::regtype) FROM pg_attribute WHERE attrelid::regclass = 'public.pairs' AND atttypid::regtype IN ('int2', 'text');
--> c|"smallint"
SELECT typname, typinput, proname FROM pg_type JOIN pg_proc p ON p.oid = typreceive WHERE typelem = 23;
--> _int4|array_in|array_recv
SELECT count(relname::regclass) FROM pg_class c JOIN pg_namespace n ON n.oid = relnamespace AND nspname = 'public' WHERE relname::regclass = c.oid AND relkind = 'r';
--> 3
SELECT pg_typeof(oid), pg_typeof(relname), pg_typeof(relkind), pg_typeof(relkind::text), 'table'::"char" FROM pg_class LIMIT 1;
--> oid|name|"char"|text|t

-- An int2vector counts from 0, also after a cast.
SELECT indkey, indkey[0], array_lower(indkey, 1), array_upper(indkey, 1), array_position(indkey, 1), (indkey::int[])[0], 1 = ANY (indkey), indkey = '2 1' FROM pg_index WHERE indexrelid = 'pairs_pkey'::regclass;
--> 2 1|2|0|1|1|2|t|t
SELECT unnest(indkey), generate_subscripts(indkey, 1), (k).n FROM (SELECT indkey, information_schema._pg_expandarray(indoption) AS k FROM pg_index WHERE indexrelid = 'pairs_c_key'::regclass) i;
--> 3|0|1

-- Names.
SELECT hunch.public.pairs.a FROM hunch.public.pairs WHERE c = 3;
--> 1
SELECT table_catalog FROM hunch.information_schema.tables WHERE table_name = 'pairs';
--> hunch
CREATE TEMPORARY TABLE people (x INT);
SELECT 'people'::regclass, 'public.people'::regclass, current_schemas(true), relpersistence FROM pg_class WHERE oid = 'pg_temp.people'::regclass;
--> people|public.people|{pg_temp_1,pg_catalog,public}|t
DROP TABLE pg_temp_1.people;
CREATE VIEW table_names AS SELECT table_name, (ARRAY['first'])[1] AS element FROM information_schema.columns WHERE column_name = 'element';
SELECT * FROM table_names;
--> table_names|first
SHOW TABLES LIKE 'pg*';

-- They can only be read.
INSERT INTO pg_class SELECT * FROM pg_class;
-- error 42501: pg_class
DELETE FROM information_schema.tables;
-- error 42501
DROP TABLE IF EXISTS pg_catalog.pg_type;
-- error 42501
ALTER TABLE pg_type RENAME TO mine;
-- error 42501
CREATE TABLE pg_catalog.mine (a INT);
-- error 42501

-- Reading them makes a statement postgres. A mere name does not.
SELECT 7 / 2 AS Half FROM pg_am LIMIT 1;
--> 3
-- columns half
SELECT pg_catalog.abs(7 / 2);
--> 3
SELECT 7 / 2, pg_class, 'pg_catalog.pg_class' FROM (SELECT 1 AS pg_class) information_schema;
--> 3.5|1|pg_catalog.pg_class
WITH pg_tables AS (SELECT 7 / 2) SELECT * FROM pg_tables;
--> 3.5

-- Privileges and settings.
SELECT has_table_privilege('public', 'pairs', 'select'), has_table_privilege('public', 'pairs', 'INSERT, DELETE'), has_table_privilege(99, 'SELECT'), has_schema_privilege('other', 'CREATE');
--> t|f|NULL|t
SELECT has_table_privilege('pairs', 'FLY');
-- error 22023: FLY
SELECT has_table_privilege('nobody', 'pairs', 'SELECT');
-- error 42704: nobody
SET application_name = 'report';
SELECT setting, source, current_setting('Application_Name'), current_setting('nothing', true) FROM pg_settings WHERE name = 'application_name';
--> report|session|report|NULL
SELECT current_setting('nothing');
-- error 42704

-- The syntax of catalog queries.
SET dialect = postgres;
SELECT 'ab' OPERATOR(pg_catalog.~) '^a' COLLATE pg_catalog.default, 1 OPERATOR(pg_catalog.+) 2 OPERATOR(*) 3, 1 OPERATOR(pg_catalog.=) ANY (ARRAY[1]), 'ab' !~ ALL (ARRAY['x', 'y']), 'ab' ~* ANY (ARRAY['B']);
--> t|9|t|t|t
SELECT 1 OPERATOR(pg_catalog.and) 2;
-- error 42601
SELECT generate_series(1, 3), unnest(ARRAY['a', 'b']);
--> 1|a
--> 2|b
--> 3|NULL
SELECT (information_schema._pg_expandarray(ARRAY[5, 6])).*;
--> 5|1
--> 6|2
SELECT unnest(ARRAY[a, b]) AS n, count(*) FROM pairs GROUP BY n ORDER BY n;
--> 1|1
--> 2|3
SELECT unnest(ARRAY[count(*)]) FROM pairs GROUP BY 1;
-- error 42803
SELECT * FROM ROWS FROM (abs(1));
-- error 42809
SELECT EXISTS (SELECT FROM pairs WHERE c = 4), EXISTS (SELECT FROM ONLY pairs WHERE c OPERATOR(=) 5);
--> t|f
SELECT p.c, q.c FROM pairs p LEFT JOIN pairs q JOIN pairs r ON r.c = q.c + 1 ON q.a = p.a ORDER BY 1;
--> 3|3
--> 4|NULL
SELECT c, (WITH RECURSIVE up (n) AS (SELECT a UNION ALL SELECT n + 1 FROM up WHERE n < c) SELECT sum(n) FROM up) FROM pairs ORDER BY 1;
--> 3|6
--> 4|9
SELECT c, (WITH RECURSIVE around (n) AS (SELECT 0 UNION SELECT (n + 1) % c FROM around) SELECT count(*) FROM around) FROM pairs ORDER BY 1;
--> 3|3
--> 4|4
