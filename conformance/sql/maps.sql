-- Maps.
-- Most expected rows come from Spark 4.

SELECT map('a', 1, 'b', NULL), map(1, 'x', 2.5, 'y'), size(map());
--> {"a":1,"b":null}|{"1.0":"x","2.5":"y"}|0
SELECT map('a', 1, 'a', 2);
-- error 22023
SELECT map(NULL, 1);
-- error 22004
SELECT map('a');
-- error 42883

-- Lookups, on columns as well as constants.
SELECT m['b'], m[k], element_at(m, 'é'), map_contains_key(m, 'b'), size(m)
FROM VALUES (map('a', 1, 'b', 2), 'a'), (map('b', NULL, 'é', 3), 'z'), (NULL, 'a'), (map('bb', 4), NULL) AS t(m, k);
--> 2|1|NULL|t|2
--> NULL|NULL|3|t|2
--> NULL|NULL|NULL|NULL|NULL
--> NULL|NULL|NULL|f|1
SELECT m[2], m[2L], try_element_at(m, 1) FROM VALUES (map(1, 'x', 2, 'y')), (map(3, 'z')) AS t(m);
--> y|y|x
--> NULL|NULL|NULL
SELECT map(array(1), 'x')[array(1)], map(1.50, 'x')[1.5];
--> x|x
SELECT map_keys(m), map_values(m), map_entries(m)[0].value FROM VALUES (map('a', 1, 'b', NULL)), (NULL) AS t(m);
--> {a,b}|{1,NULL}|1
--> NULL|NULL|NULL

-- Building from other values.
SELECT map_from_arrays(array('a', 'b'), array(1, NULL)), map_from_entries(array(struct(1, 'x'), struct(2, 'y')));
--> {"a":1,"b":null}|{"1":"x","2":"y"}
SELECT map_from_arrays(array('a', 'b'), array(1));
-- error 22023
SELECT map_from_entries(array(struct(1, 'x'), NULL));
--> NULL
SELECT map_concat(map('a', 1), map('b', 2L)), map_concat(map('a', 1), CAST(NULL AS MAP<STRING, INT>)),
  size(map_concat());
--> {"a":1,"b":2}|NULL|0
SELECT map_concat(map('a', 1), map('a', 2));
-- error 22023
SELECT str_to_map('a:1,b:2:3,c'), str_to_map('a=1; b=', '; *', '='), str_to_map(''), str_to_map('a:1|b:2', '[|]');
--> {"a":"1","b":"2:3","c":null}|{"a":"1","b":""}|{"":null}|{"a":"1","b":"2"}
SELECT str_to_map('a:1,a:2');
-- error 22023
