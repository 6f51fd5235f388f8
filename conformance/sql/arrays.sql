-- Arrays.
-- Most expected rows come from Spark 4 and PostgreSQL 15.

-- Building.
SELECT array(1, 2.5, NULL), array(), array(array(1), array(2, 3)), typeof(array(1, 2L));
--> {1.0,2.5,NULL}|{}|{{1},{2,3}}|array<bigint>
SELECT array(1, array(2));
-- error 42883
SELECT array_append(array(1), NULL), array_append(CAST(NULL AS ARRAY<INT>), 1), array_prepend(array(1), 2);
--> {1,NULL}|NULL|{2,1}
SELECT array_append(array('01'), 1);
-- error 42883
SELECT n, array_insert(array(1, 2), n, 9) FROM VALUES (-5), (-3), (-2), (-1), (1), (3), (5), (NULL) AS t(n);
--> -5|{9,NULL,NULL,1,2}
--> -3|{9,1,2}
--> -2|{1,9,2}
--> -1|{1,2,9}
--> 1|{9,1,2}
--> 3|{1,2,9}
--> 5|{1,2,NULL,NULL,9}
--> NULL|NULL
SELECT array_insert(array(1), 0, 9);
-- error 2202E
SELECT array_remove(array(1, NULL, 1, 2), 1), array_remove(array(1), CAST(NULL AS INT)), array_compact(array(NULL, 3));
--> {NULL,2}|NULL|{3}
SELECT array_repeat('a', 2), array_repeat(NULL, 2), array_repeat(1, -1), array_repeat(1, NULL);
--> {a,a}|{NULL,NULL}|{}|NULL
SELECT flatten(array(array(1), array(), array(NULL, 2))), flatten(array(array(1), NULL));
--> {1,NULL,2}|NULL
SELECT flatten(array(array(array(1), array(2)), array(array(3))));
--> {{1},{2},{3}}
SELECT size(arrays_zip(array(1), array('a', 'b'))), arrays_zip(array(1), array('a', 'b'))[1]['1'];
--> 2|b
SELECT array_join(array('a', NULL, 'b'), ','), array_join(array('a', NULL), ',', ''), array_join(array('a'), NULL);
--> a,b|a,|NULL

-- Subscripts, on columns as well as constants.
SELECT a[0], a[i], get(a, 2), element_at(a, -1), try_element_at(a, 3), size(a)
FROM VALUES (array(1, 2, 3), 2), (array(NULL, 5), 1), (NULL, 0), (array(7), NULL) AS t(a, i);
--> 1|3|3|3|3|3
--> NULL|5|NULL|5|NULL|2
--> NULL|NULL|NULL|NULL|NULL|NULL
--> 7|NULL|NULL|7|NULL|1
SELECT a[1] FROM VALUES (array(1, 2)), (array(3)) AS t(a);
-- error 2202E
SELECT array(1, 2)[-1];
-- error 2202E
SELECT element_at(array(1, 2), 3);
-- error 2202E
SELECT try_element_at(array(1, 2), 0);
-- error 2202E
SELECT get(a, -1), try_element_at(a, -2), get(a, 0) FROM VALUES (array('x')), (array('y', 'z')), (array()) AS t(a);
--> NULL|NULL|x
--> NULL|y|y
--> NULL|NULL|NULL
SELECT named_struct('id', 4)['id'], array(array(1, 2), array(3))[1][0];
--> 4|3
SELECT n, slice(array(1, 2, 3), n, 2) FROM VALUES (-4), (-3), (-1), (1), (3), (4) AS t(n);
--> -4|{}
--> -3|{1,2}
--> -1|{3}
--> 1|{1,2}
--> 3|{3}
--> 4|{}
SELECT slice(array(1), 0, 1);
-- error 2202E
SELECT slice(array(1), 1, -1);
-- error 22023

-- Searching.
SELECT array_contains(array(1, NULL), 1), array_contains(array(1, NULL), 2), array_contains(array(1), 1.5);
--> t|NULL|f
SELECT array_contains(array(double('NaN')), double('NaN')), array_contains(array(array(1, 2)), array(1, 2));
--> t|t
SELECT array_position(array('a', NULL, 'b'), 'b'), array_position(array('a'), 'z'), array_position(array(0D), -0D);
--> 3|0|1
SELECT array_min(array(3, NULL, 1)), array_max(array(1D, double('NaN'))), array_max(array('b', 'é')),
  array_min(array());
--> 1|NaN|é|NULL

-- Arrays as sets.
SELECT array_distinct(array(2, NULL, 2, 1, NULL)), array_distinct(array(array(1), array(1), array(NULL)));
--> {2,NULL,1}|{{1},{NULL}}
SELECT array_union(a, b), array_intersect(a, b), array_except(a, b), arrays_overlap(a, b)
FROM VALUES (array(1, 1, NULL, 2), array(2, 3)), (array(1, NULL), array(NULL, 4)), (array(), array(NULL)),
  (array(1), NULL) AS t(a, b);
--> {1,NULL,2,3}|{2}|{1,NULL}|t
--> {1,NULL,4}|{NULL}|{1}|NULL
--> {NULL}|{}|{}|f
--> NULL|NULL|NULL|NULL

-- Order.
SELECT sort_array(array(2, NULL, 1)), sort_array(array(2, NULL, 1), false), array_sort(array(2, NULL, 1));
--> {NULL,1,2}|{2,1,NULL}|{1,2,NULL}
SELECT sort_array(array(double('NaN'), 1.5D, -2.5D)), sort_array(array(array(2), array(1, 5), array(1)));
--> {-2.5,1.5,NaN}|{{1},{1,5},{2}}
SELECT sort_array(shuffle(sequence(1, 6)));
--> {1,2,3,4,5,6}

-- Sequences.
SELECT sequence(1, 3), sequence(3, 1), sequence(1, 6, 2), sequence(2, 2, 0), sequence(1, NULL);
--> {1,2,3}|{3,2,1}|{1,3,5}|{2}|NULL
SELECT sequence(2147483646, 2147483647), sequence(9223372036854775806, 9223372036854775807);
--> {2147483646,2147483647}|{9223372036854775806,9223372036854775807}
SELECT sequence(1, 5, -1);
-- error 22023
SELECT sequence(DATE '2024-01-31', DATE '2024-04-30', INTERVAL 1 MONTH), sequence(DATE '2024-03-01', DATE '2024-02-28');
--> {2024-01-31,2024-02-29,2024-03-31,2024-04-30}|{2024-03-01,2024-02-29,2024-02-28}
SELECT string(sequence(TIMESTAMP '2024-01-01 00:00:00', TIMESTAMP '2024-01-01 20:00:00', INTERVAL 9 HOURS));
--> [2024-01-01 00:00:00, 2024-01-01 09:00:00, 2024-01-01 18:00:00]

-- PostgreSQL's subscript functions count from 0 here, as `[]` does.
SELECT a[1:2], a[:0], a[2:], array_lower(a, 1), a[array_upper(a, 1)] FROM VALUES (array(5, 6, 7)) AS t(a);
--> {6,7}|{5}|{7}|0|7

-- Intervals of the same length are equal.
SELECT size(array_distinct(array(INTERVAL 1 MONTH, INTERVAL 30 DAYS, NULL)));
--> 2

-- Arrays past the limit are refused before they are built.
SELECT sequence(1, 2000000000);
-- error 54000: at most
SELECT array_repeat(sequence(1, 10000), 10000);
-- error 54000
SELECT array_insert(array(1), -2000000000, 1);
-- error 54000

-- Whole vectors.
SELECT sum(a[1]), count(get(a, 2)), sum(size(a)), count_if(array_contains(a, 4)), count(array_contains(a, 4))
FROM (SELECT CASE WHEN id > 0 THEN sequence(id, id + 1 + id % 2) END AS a FROM range(100));
--> 5049|50|248|2|99

-- PostgreSQL's meanings.
SET dialect = 'postgres';
SELECT a[1], a[0], a[3], a[i], a[2:3], a[:1], a[2:], a[3:2]
FROM (VALUES (ARRAY[1, 2, 3], 2), (ARRAY[4], -1), (NULL, 1)) AS t(a, i);
--> 1|NULL|3|2|{2,3}|{1}|{2,3}|{}
--> 4|NULL|NULL|NULL|{}|{4}|{}|{}
--> NULL|NULL|NULL|NULL|NULL|NULL|NULL|NULL
SELECT array_length(a, 1), array_length(a, 2), array_lower(a, 1), array_upper(a, 1), cardinality(a), array_ndims(a)
FROM (VALUES (ARRAY[5, 6]), ('{}'::int[]), (NULL)) AS t(a);
--> 2|NULL|1|2|2|1
--> NULL|NULL|NULL|NULL|0|NULL
--> NULL|NULL|NULL|NULL|NULL|NULL
SELECT cardinality(a), array_length(a, 2), array_to_string(a, ','), a @> ARRAY[4, 1], a[2][1]
FROM (VALUES (ARRAY[[1, 2, 3], [4, 5, 6]])) AS t(a);
--> 6|3|1,2,3,4,5,6|t|4
SELECT ARRAY[1, 2] @> '{2,2}', ARRAY[1, NULL] @> ARRAY[NULL::int], '{}' <@ ARRAY[1], ARRAY['a', 'b'] && '{b,c}',
  ARRAY[1.5] && ARRAY[2.5];
--> t|f|t|t|f
SELECT array_append(NULL::int[], 1), array_append(ARRAY[1], '2'), array_prepend(0, ARRAY[1]),
  array_cat(NULL, ARRAY[1]), array_cat(ARRAY[1], '{2}');
--> {1}|{1,2}|{0,1}|{1}|{1,2}
SELECT array_position(ARRAY[1, NULL], NULL), array_position(ARRAY[1], 2), array_position(ARRAY[1, 2, 1], 1, 2),
  array_positions(ARRAY[1, 2, 1], 1);
--> 2|NULL|3|{1,3}
SELECT array_remove(ARRAY[1, NULL], NULL), array_replace(ARRAY[1, 2, 1], 1, NULL),
  array_to_string(ARRAY[true, NULL], ',', '*'), array_to_string(ARRAY[1, NULL], ',', NULL);
--> {1}|{NULL,2,NULL}|t,*|1
