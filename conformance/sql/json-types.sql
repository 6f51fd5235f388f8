-- The expected rows are those of PostgreSQL 15, down to the last section.
SET dialect = postgres;
CREATE TABLE docs (id int, j json, b jsonb);
INSERT INTO docs VALUES (1, '{"b":1,  "a":[1,2]}', '{"b":1,  "a":[1,2]}'), (2, '"x"', '{"a": [1, 2], "b": 1}'),
  (3, NULL, '[10, "x"]');
INSERT INTO docs VALUES (4, '{oops', NULL);
-- error 22P02: JSON
SELECT '[1,]'::jsonb;
-- error 22P02
SELECT j, b, pg_typeof(b -> 'a') FROM docs WHERE id = 1;
--> {"b":1,  "a":[1,2]}|{"a": [1, 2], "b": 1}|jsonb
SELECT '{"bb": 1e2, "c": -0.0125e1, "aa": "\u0041", "c": 12e-3, "d": -0}'::jsonb;
--> {"c": 0.012, "d": 0, "aa": "A", "bb": 100}

-- JSON nests wherever it came from, and text is quoted.
SELECT json_agg(o ORDER BY id) FROM (SELECT id, json_build_object('id', id) AS o FROM docs WHERE id < 3) AS t;
--> [{"id" : 1}, {"id" : 2}]
SELECT json_build_object('items', coalesce(json_agg(id), '[]')) FROM docs WHERE id > 9;
--> {"items" : []}
SELECT json_build_array((SELECT json_agg(id ORDER BY id) FROM docs), '[1]'::json, '[1]'::json::text, ARRAY['1'::json]);
--> [[1, 2, 3], [1], "[1]", [1]]
SELECT json_build_array(j, j::text, CASE WHEN id = 1 THEN j ELSE '{}' END) FROM docs WHERE id = 2;
--> ["x", "\"x\"", {}]
SELECT row_to_json(d), to_jsonb(d) FROM (SELECT id, j FROM docs WHERE id > 1) AS d ORDER BY id;
--> {"id":2,"j":"x"}|{"j": "x", "id": 2}
--> {"id":3,"j":null}|{"j": null, "id": 3}
SELECT jsonb_agg(e ORDER BY d.id) FROM docs d LEFT JOIN (SELECT 2 AS id) AS e ON e.id = d.id;
--> [null, {"id": 2}, null]
SELECT json_object_agg(id, j ORDER BY id DESC), jsonb_object_agg(id % 2, id ORDER BY id) FROM docs WHERE id > 1;
--> { "3" : null, "2" : "x" }|{"0": 2, "1": 3}
SELECT json_agg(TIMESTAMP '2024-03-25 14:30:00'), jsonb_build_object('b', 1, 'a', jsonb_build_array(1, NULL));
--> ["2024-03-25T14:30:00"]|{"a": [1, null], "b": 1}

-- Reading.
SELECT j #> '{a,1}', b #>> ARRAY['a', '-2'], b #> '{z}', b #> ARRAY['a', NULL], jsonb_typeof(b), (b -> 'b')::int + 1
FROM docs WHERE id = 1;
--> 2|1|NULL|NULL|object|2
SELECT * FROM jsonb_each('{"b":{"y":1,"x":2},"a":2}');
--> a|2
--> b|{"x": 2, "y": 1}
SELECT id, (SELECT count(*) FROM json_array_elements(j -> 'a')), jsonb_array_length(b -> 'a') FROM docs ORDER BY id;
--> 1|2|2
--> 2|0|2
--> 3|0|NULL

-- JSONB is compared by its value.
SELECT id FROM docs WHERE b = '{"b":1.0,"a":[1,2]}' ORDER BY id;
--> 1
--> 2
SELECT count(DISTINCT b), count(*) FILTER (WHERE b IN ('[10,"x"]', '7')) FROM docs;
--> 2|1
SELECT count(*) FROM docs x JOIN docs y ON x.b = y.b;
--> 5
SELECT b @> '{"a": [2]}', b @> '{"a": 2}', b @> '"x"', '[10.0]' <@ b FROM docs WHERE id > 1 ORDER BY id;
--> t|f|f|f
--> f|f|t|t
SELECT b || '{"b": 2, "c": 3}', b || b, b::text || '!' FROM docs WHERE id > 1 ORDER BY id;
--> {"a": [1, 2], "b": 2, "c": 3}|{"a": [1, 2], "b": 1}|{"a": [1, 2], "b": 1}!
--> [10, "x", {"b": 2, "c": 3}]|[10, "x", 10, "x"]|[10, "x"]!

-- Where Hunch differs.
SELECT '1.50'::jsonb;
--> 1.5
SELECT j = j FROM docs;
-- error 0A000: ->>
SELECT j || j FROM docs;
-- error 0A000: JSONB
SELECT b -> 'b' > '5' FROM docs;
-- error 0A000: ->>
SELECT id FROM docs ORDER BY b -> 'b';
-- error 0A000: ->>
SELECT max(b) FROM docs;
-- error 0A000: ->>
SELECT b - 'a' FROM docs;
-- error 42883: JSONB
SELECT '1e9999'::jsonb;
-- error 22003
SET dialect = hive;
SELECT typeof(to_json(array(1))), to_json(array(to_json(array(1)))), to_json(array(1)) = '[1]';
--> string|["[1]"]|t
