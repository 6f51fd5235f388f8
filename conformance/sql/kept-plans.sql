-- A prepared query of one row keeps its plan from the third run on, for as long as nothing that it rests on changes.
CREATE MODEL m USING decision_tree AS SELECT id AS x, if(id % 2 = 0, 'even', 'odd') AS kind, if(id > 4, 20D, 10D) + id % 2 AS label FROM range(10), (SELECT 1 FROM range(50));
PREPARE score (INT, STRING) AS SELECT prediction, $1 + 1 FROM PREDICT(MODEL m, (SELECT $1 AS x, $2 AS kind)) WHERE $1 <> 7;
EXECUTE score (0, 'even');
--> 10|1
EXECUTE score (9, 'odd');
--> 21|10
EXECUTE score (8, 'even');
--> 20|9
EXECUTE score (7, 'odd');
EXECUTE score (NULL, NULL);
EXECUTE score (2147483647, 'odd');
-- error 22003
CREATE OR REPLACE MODEL m USING decision_tree AS SELECT id AS x, 'k' AS kind, if(id > 4, 2D, 1D) AS label FROM range(10), (SELECT 1 FROM range(50));
EXECUTE score (8, 'even');
--> 2|9
BEGIN;
ALTER MODEL m SET VERSION 1;
EXECUTE score (8, 'even');
--> 20|9
ROLLBACK;
EXECUTE score (8, 'even');
--> 2|9
DROP MODEL m;
EXECUTE score (8, 'even');
-- error 42

-- Settings are read anew.
PREPARE zone AS SELECT current_setting('TimeZone'), 7 / 2;
EXECUTE zone;
--> UTC|3.5
EXECUTE zone;
--> UTC|3.5
SET TIME ZONE 'Asia/Tokyo';
SET dialect = postgres;
EXECUTE zone;
--> Asia/Tokyo|3
