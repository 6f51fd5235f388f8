-- Savepoints, cursors, prepared statements and what pools send between users.
CREATE TABLE t AS SELECT id FROM range(1, 6);

SAVEPOINT a;
-- error 25P01: BEGIN

BEGIN;
SAVEPOINT a;
DELETE FROM t WHERE id > 3;
SAVEPOINT "B";
SET dialect = postgres;
CREATE TEMPORARY TABLE gone (a INT);
SELECT 1 / 0;
-- error 22012
RELEASE "B";
-- error 25P02
ROLLBACK TO b;
-- error 3B001
ROLLBACK TO SAVEPOINT "B";
SELECT count(*), 7 / 2 FROM t;
--> 3|3.5
TABLE gone;
-- error 42P01
ROLLBACK TO a;
INSERT INTO t VALUES (6);
ROLLBACK TO a;
SAVEPOINT c;
INSERT INTO t VALUES (6);
RELEASE SAVEPOINT a;
COMMIT;
SELECT count(*) FROM t;
--> 6

-- A cursor reads the rows as they were when it was declared.
DECLARE c CURSOR FOR TABLE t;
-- error 25P01
BEGIN;
DECLARE c NO SCROLL CURSOR FOR TABLE t;
DECLARE "Held" CURSOR WITH HOLD FOR SELECT id * 10 FROM t;
DELETE FROM t WHERE id = 6;
FETCH c;
--> 1
FETCH FORWARD 0 FROM c;
--> 1
MOVE 2 IN c;
FETCH ALL IN c;
--> 4
--> 5
--> 6
FETCH NEXT FROM c;
SAVEPOINT s;
DECLARE later CURSOR FOR TABLE t;
FETCH PRIOR FROM c;
-- error 55000: SCROLL
ROLLBACK TO s;
DECLARE later CURSOR FOR TABLE t;
COMMIT;
FETCH c;
-- error 34000
FETCH ABSOLUTE 6 FROM "Held";
--> 60
DECLARE "Held" CURSOR WITH HOLD FOR TABLE t;
-- error 42P03
CLOSE "Held";
CLOSE "Held";
-- error 34000

DECLARE s SCROLL CURSOR WITH HOLD FOR TABLE t;
FETCH LAST FROM s;
--> 5
FETCH BACKWARD 2 FROM s;
--> 4
--> 3
FETCH RELATIVE -2 FROM s;
--> 1
FETCH PRIOR FROM s;
FETCH 2 FROM s;
--> 1
--> 2
FETCH ABSOLUTE 9 FROM s;
FETCH -1 FROM s;
--> 5
FETCH ABSOLUTE -9 FROM s;
FETCH FIRST FROM s;
--> 1

-- A cursor that has failed does not pass for one that has ended.
DECLARE bad CURSOR WITH HOLD FOR SELECT 1 / (id - 1) FROM t;
FETCH bad;
-- error 22012
FETCH bad;
-- error 22012
CLOSE ALL;
FETCH s;
-- error 34000

PREPARE p (BIGINT) AS SELECT id, $2 || '!' FROM t WHERE id = $1;
EXECUTE p (1 + 1, 'a');
--> 2|a!
EXECUTE p ('3', NULL);
--> 3|NULL
EXECUTE p (1);
-- error 42601: 2 parameters
PREPARE p AS SELECT 1;
-- error 42P05
PREPARE q AS SELECT nothing FROM t;
-- error 42703
PREPARE near AS SELECT 1.5 = $1, id FROM t WHERE id = ANY($2);
EXECUTE near (1.54, '{4}');
--> f|4
PREPARE put AS INSERT INTO t VALUES ($1);
EXECUTE put (9);
SELECT max(id) FROM t;
--> 9
DEALLOCATE PREPARE put;
EXECUTE put (9);
-- error 26000

CREATE TEMPORARY TABLE mine (a INT);
SELECT set_config('dialect', 'postgres', false);
--> postgres
SELECT 7 / 2;
--> 3
BEGIN;
DISCARD ALL;
-- error 25001
ROLLBACK;
UNLISTEN *;
DISCARD ALL;
SELECT 7 / 2;
--> 3.5
TABLE mine;
-- error 42P01
EXECUTE p (1, 'a');
-- error 26000

SET SESSION CHARACTERISTICS AS TRANSACTION ISOLATION LEVEL READ UNCOMMITTED, READ ONLY;
DELETE FROM t;
-- error 25006
BEGIN READ WRITE;
DELETE FROM t WHERE id = 9;
SET TRANSACTION READ ONLY;
SHOW transaction_read_only;
--> on
COMMIT;
RESET default_transaction_read_only;
DELETE FROM t WHERE id = 5;
SET TRANSACTION ISOLATION LEVEL SERIALIZABLE;
-- error 0A000

COMMENT ON COLUMN t.id IS 'a number';
DESCRIBE t;
--> id|bigint|a number
COMMENT ON VIEW t IS 'x';
-- error 42809

CREATE USER reader PASSWORD 'x';
-- error 55000: ADMIN
COPY t FROM STDIN;
-- error 0A000: client

SET statement_timeout = 30;
SELECT pg_sleep(1000);
-- error 57014: timeout
RESET statement_timeout;

-- A parameter that is skipped needs a stated type.
PREPARE skips AS SELECT $2;
-- error 42P18: $1
PREPARE skips (INT, INT) AS SELECT $2;
EXECUTE skips(1, 2);
--> 2
