-- Functions that take lambdas.
-- Most expected rows come from Spark 4.

SELECT transform(a, (x, i) -> x * n + i), filter(a, (x, i) -> x > n OR i = 0)
FROM VALUES (array(1, NULL, 3), 2), (array(), 1), (NULL, 1) AS t(a, n);
--> {2,NULL,8}|{1,3}
--> {}|{}
--> NULL|NULL
SELECT transform(array(array(1, 2), array(3)), a -> transform(a, x -> x + size(a)));
--> {{3,4},{4}}
SELECT exists(a, x -> x > 1), forall(a, x -> x > 1)
FROM VALUES (array(1, 2)), (array(1, NULL)), (array(2, NULL)), (array()), (NULL) AS t(a);
--> t|f
--> NULL|f
--> t|NULL
--> f|t
--> NULL|NULL

-- The elements after the one that decides are not looked at.
SELECT exists(array(1, 0), x -> 1 / x = 1), forall(array(1, 0), x -> 1 / x = 5);
--> t|f
SELECT filter(array(1), x -> x + 1);
-- error 42883

-- Folding.
SELECT aggregate(a, 0, (s, x) -> s + x), reduce(a, '', (s, x) -> s || x, s -> s || '!')
FROM VALUES (array(1, 2, 3)), (array(4)), (array()), (NULL) AS t(a);
--> 6|123!
--> 4|4!
--> 0|!
--> NULL|NULL
SELECT aggregate(array(1, 2), CAST(NULL AS INT), (s, x) -> coalesce(s, 10) + x);
--> 13
SELECT aggregate(array(1.5D), 0, (s, x) -> s + x);
-- error 42804
SELECT zip_with(array(1, 2), array(10), (x, y) -> x + coalesce(y, 0)),
  zip_with(array(1), CAST(NULL AS ARRAY<INT>), (x, y) -> x);
--> {11,2}|NULL

-- A comparator keeps ties in their order.
SELECT array_sort(a, (x, y) -> x % 10 - y % 10)
FROM VALUES (array(13, 21, 3, 42, 1, 33, 2, 11, 9, 0, 23)), (array(5)), (array()) AS t(a);
--> {0,21,1,11,42,2,13,3,33,23,9}
--> {5}
--> {}
SELECT array_sort(array(1, NULL), (x, y) -> x - y);
-- error 22004

-- Maps.
SELECT map_filter(map('a', 1, 'b', NULL), (k, v) -> v > 0), transform_values(map('a', 1), (k, v) -> k || v);
--> {"a":1}|{"a":"a1"}
SELECT transform_keys(map(1, 'a', 2, 'b'), (k, v) -> v),
  map_zip_with(map(1, 'a', 2, 'b'), map(3L, 'c', 1L, 'd'), (k, x, y) -> coalesce(y, x));
--> {"a":"a","b":"b"}|{"1":"d","2":"b","3":"c"}
SELECT transform_keys(map(1, 'a', 2, 'b'), (k, v) -> 0);
-- error 22023
