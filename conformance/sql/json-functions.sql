-- JSON held in text.
-- Values of constant expressions are those of Spark 4, or under postgres of PostgreSQL 15.

-- Paths.
SELECT get_json_object('{"a": {"b": [1, 2.50, "x"]}}', '$.a');
--> {"b":[1,2.5,"x"]}
SELECT get_json_object('{"a": 12345678901234567890123}', '$.a'), get_json_object('{"a": "\u00e9\""}', '$.a');
--> 12345678901234567890123|é"
SELECT get_json_object('{"a": null}', '$.a'), get_json_object('{"a": 1e3}', '$.a');
--> NULL|1000.0
SELECT get_json_object('[{"a": "x"}, {"b": 1}]', '$[*].a'), get_json_object('[[1, 2], [3]]', '$[*][*]');
--> "x"|[1,2,3]
SELECT get_json_object('[[1], [3]]', '$[0][*]'), get_json_object('[]', '$[*]'), get_json_object('[1]', '$[1]');
--> [1]|NULL|NULL
SELECT get_json_object('[null]', '$[0]');
--> null
SELECT get_json_object('{"a": 1', '$.a'), get_json_object('{"a": 1}', 'a');
--> NULL|NULL
SELECT get_json_object('{"a": 1, "a": 2}', '$.a'), get_json_object('{"2": 1, "1": 2}', '$');
--> 1|{"2":1,"1":2}
SELECT get_json_object('{"a": 1,}', '$.a'), get_json_object('[{"a": 1}]', '$.a');
--> NULL|NULL
SELECT json_array_length('[[], {}]'), json_array_length('{}'), json_array_length('[1'), json_object_keys('{}');
--> 2|NULL|NULL|{}
SELECT json_object_keys('[]');
--> NULL

-- Reading by a schema.
SELECT from_json('{"a": 9007199254740993, "b": [1.5, null], "c": {"d": "2024-02-29"}}',
  'a BIGINT, b ARRAY<DOUBLE>, c STRUCT<d: DATE>');
--> {"a":9007199254740993,"b":[1.5,null],"c":{"d":"2024-02-29"}}
SELECT from_json('{"a": 1.255}', 'MAP<STRING, DECIMAL(4,2)>');
--> {"a":1.26}
SELECT from_json('{"a": "1", "b": 2}', 'a INT, b INT'), from_json('{"a": 1.5, "b": 300}', 'a INT, b TINYINT');
--> {"a":null,"b":2}|{"a":null,"b":null}
SELECT from_json('{"A": 1}', 'a INT'), from_json('nonsense', 'a INT'), from_json('', 'a INT');
--> {"a":null}|{"a":null}|NULL
SELECT from_json('[1, "x"]', 'ARRAY<INT>'), from_json('null', 'a INT');
--> NULL|{"a":null}
SELECT from_json('{"a": 1}', 'ARRAY<STRUCT<a: INT>>'), from_json('[{"a": 1}]', 'a INT');
--> {"{\"a\":1}"}|{"a":null}
SELECT from_json('{"a": {"b": 1.0}, "c": true}', 'a STRING, c STRING');
--> {"a":"{\"b\":1.0}","c":"true"}
SELECT from_json('{"a": [1, "x"], "b": 2}', 'a ARRAY<INT>, b INT');
--> {"a":null,"b":2}
SELECT from_json('{"a": {"x": "no", "y": 1}}', 'a STRUCT<x: INT, y: INT>');
--> {"a":{"x":null,"y":1}}
SELECT from_json('{"a": "x"}', 'a INT', map('mode', 'FAILFAST'));
-- error 22P02
SELECT from_json('{}', 'a INTT');
-- error 42601

-- Writing.
SELECT to_json(named_struct('a', 1D, 'b', NULL, 'c', array(1.50, NULL), 'd', 'x"y')), to_json(map(1, NULL));
--> {"a":1.0,"c":[1.50,null],"d":"x\"y"}|{"1":null}
SELECT to_json(array(X'FF')), to_json(array(double('NaN'), 1e10));
--> ["/w=="]|["NaN",1.0E10]
SELECT to_json(named_struct('a', NULL), map('ignoreNullFields', 'false'));
--> {"a":null}
SELECT to_json(array(TIMESTAMP_NTZ '2024-03-25 14:30:00.123456'));
--> ["2024-03-25T14:30:00.123"]
SELECT to_json(array(TIMESTAMP_LTZ '2024-03-25 14:30:00')), to_json(array(DATE '2024-03-25'));
--> ["2024-03-25T14:30:00.000Z"]|["2024-03-25"]

SELECT id, a, b FROM VALUES (1, '{"a": [1, 2], "b": null}'), (2, 'broken'), (3, NULL) t(id, doc)
LATERAL VIEW json_tuple(doc, 'a', 'b') j AS a, b;
--> 1|[1,2]|NULL
--> 2|NULL|NULL
--> 3|NULL|NULL
SELECT json_build_array(json_build_object('n', id), '{}') FROM range(1);
--> [{"n" : 0}, "{}"]
SELECT get_json_object(repeat('[', 5000), '$');
-- error 54000: nest
SELECT from_json('{}', 'a INT', map('dateFormat', 'yyyy'));
-- error 0A000: dateFormat

SET dialect = postgres;

-- PostgreSQL's operators give values as they were written.
SELECT '{"a": { "b" : 1.50 }}'::json -> 'a', '{"a": "x\ty"}'::json -> 'a', '{"a": null}'::json -> 'a';
--> { "b" : 1.50 }|"x\ty"|null
SELECT '{"a": null}'::json ->> 'a', '[1, 2]'::json ->> -1, '[1]'::json -> 'a', '{"a": 1, "a": 2}'::json ->> 'a';
--> NULL|2|NULL|2
SELECT '{"a": 1}'::json -> 0;
--> NULL
SELECT json_extract_path_text('{"a": [{"b": 12345678901234567890}]}', 'a', '0', 'b');
--> 12345678901234567890
SELECT json_extract_path('{"a": 1}', 'a', 'b'), json_typeof('null'), to_json('a"b'::text);
--> NULL|null|"a\"b"
SELECT to_json(ARRAY[1.5, NULL]), to_json(TIMESTAMPTZ '2024-03-25 14:30:00.5+00');
--> [1.5,null]|"2024-03-25T14:30:00.5+00:00"
SELECT json_build_object('a', NULL, 2, json_build_object('b', '{}'), 'c', ARRAY[1]), json_build_array();
--> {"a" : null, "2" : {"b" : "{}"}, "c" : [1]}|[]
SELECT json_build_array(true, 1.50, DATE '2024-03-25');
--> [true, 1.50, "2024-03-25"]
SELECT json_array_length('{}');
-- error 22023
SELECT json_typeof('[1,]');
-- error 22P02
SELECT json_build_object(NULL, 1);
-- error 22023
