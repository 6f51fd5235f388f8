-- Rounding, remainders, logarithms, bits and random values.
-- Values of constant expressions are those of Spark 4, or under postgres of PostgreSQL 15.

-- Rounding keeps exact types exact, and leaves room for a carry.
SELECT round(99.95, 1), round(-0.5), round(1249.5, -2), round(1.25, 5), round(5.5, -45 + 40);
--> 100.0|-1|1200|1.25|0
SELECT bround(0.125, 2), bround(0.135, 2), bround(-350, -2), round(-350, -2), round(9007199254740993, -1);
--> 0.12|0.14|-400|-400|9007199254740990
SELECT round(12345678901234567890.12345, 3), round(NULL, 1), round(1.5, NULL), round('2.55', 1);
--> 12345678901234567890.123|NULL|NULL|2.6
SELECT round(2147483645, -1);
-- error 22003
SELECT ceil(1.01), floor(-1.01), ceil(1.234, 2), floor(-1.234, 2), ceil(1201, -2), ceil(-0.5D), floor(1e18);
--> 2|-2|1.24|-1.24|1300|0|1000000000000000000
SELECT ceil(0.1D, 1);
--> 0.1

-- A DOUBLE is rounded as the decimal that it prints as.
SELECT round(1.005D, 2), round(2.675D, 2), round(-2.5D), round(0.49999999999999994D), round(-0.001D, 1);
--> 1.01|2.68|-3|0|0
SELECT round(1250D, -2);
--> 1300
SELECT bround(2.665D, 2), bround(2.5D), round(1e300, 2), round(1.5e-30, 30), round(double('NaN'), 1), rint(-2.5);
--> 2.66|2|1e+300|2e-30|NaN|-2
SELECT rint(-0.2);
--> -0

-- Signs, remainders and extremes.
SELECT abs(-7Y), abs(-1.50), abs('-3'), abs(-9223372036854775807), sign(-0.01), sign(0);
--> 7|1.50|3|9223372036854775807|-1|0
SELECT abs(-2147483648);
-- error 22003
SELECT pmod(-8, 3), pmod(8, -3), pmod(-8, -3), pmod(-9, 3), pmod(-7.5D, 2), pmod(-7.5, 2.0);
--> 1|2|-2|0|0.5|0.5
SELECT pmod(-9223372036854775807, 10);
--> 3
SELECT pmod(1, 0);
-- error 22012
SELECT greatest(1, 2.5, NULL), least(NULL, NULL), greatest(1D, double('NaN')), least('b', 'B');
--> 2.5|NULL|NaN|B
SELECT least(DATE '2024-01-02', DATE '2023-05-06');
--> 2023-05-06
SELECT isnan(NULL), nanvl(double('NaN'), 2), nanvl(1, 1 / 0), nanvl(NULL, 2);
--> f|2|1|NULL
SELECT width_bucket(0, 0, 10, 5), width_bucket(10, 0, 10, 5), width_bucket(-1, 0, 10, 5);
--> 1|6|0
SELECT width_bucket(3, 10, 0, 5), width_bucket(3, 1, 1, 5);
--> 4|NULL
SELECT factorial(0), factorial(20), factorial(21), factorial(-1);
--> 1|2432902008176640000|NULL|NULL

-- Outside its domain a logarithm is NULL, and a root is NaN.
SELECT ln(0), log10(-1), log1p(-1), log(0, 8), log(100), log(2, 8), sqrt(-4), acos(2);
--> NULL|NULL|NULL|NULL|4.605170185988092|3|NaN|NaN
SELECT power(-8, 0.5), power(0, -1), power(1.5, 2), exp(1000), degrees(1), radians(33), cbrt(27), hypot(3, 4);
--> NaN|Infinity|2.25|Infinity|57.29577951308232|0.5759586531581288|3|5

-- Bits, on both sides of 32 and 53.
SELECT 6 ^ 3, -6 & 255, 4294967296 | 5, -4294967297 & 1099511627775, 9223372036854775807 ^ 1, ~9007199254740991;
--> 5|250|4294967301|1095216660479|9223372036854775806|-9007199254740992
SELECT 3Y & 1Y;
--> 1
SELECT shiftleft(1, 31), shiftleft(1, 33), shiftleft(1L, 63), shiftright(-9L, 1), shiftrightunsigned(-1L, 1);
--> -2147483648|2|-9223372036854775808|-5|9223372036854775807
SELECT shiftrightunsigned(-1, 0), shiftleft(1Y, 9);
--> -1|512
SELECT bit_count(-1), bit_count(4294967297), bit_count(true), bit_get(-1L, 63), bin(-2), hex(-1), hex(255);
--> 64|2|1|1|1111111111111111111111111111111111111111111111111111111111111110|FFFFFFFFFFFFFFFF|FF
SELECT bit_get(1, 32);
-- error 22023
SELECT conv('zz', 36, 10), conv('-1', 10, 16), conv('ffffffffffffffff', 16, -10), conv('129', 8, 10);
--> 1295|FFFFFFFFFFFFFFFF|-1|10
SELECT conv('1', 1, 10), conv(' 11 ', 2, 10), conv('x', 10, 2);
--> NULL|3|0
SELECT conv('10000000000000000', 16, 10);
-- error 22003

-- Whole batches give what single rows do, also where a value leaves the fast path.
CREATE TEMPORARY TABLE n AS SELECT if(id = 7, NULL, id - 50) AS i, (id - 50) / 8 AS d FROM range(100);
SELECT sum(round(d)), sum(round(d * 100)), sum(ceil(d)), sum(floor(d)), sum(pmod(i, 7)), sum(i & 6) FROM n;
--> -6|-625|37|-50|294|296
SELECT count(ln(d)), count(*) FILTER (WHERE isnan(sqrt(d))), sum(greatest(i, 0)), sum(least(d, sqrt(-1))) FROM n;
--> 49|50|1225|-6.25
SELECT max(i << 57), max(floor(d * 1e18)), min(abs(i)) FROM n;
--> 7061644215716937728|6125000000000000000|0
SELECT round(1.255, id) FROM range(3);
--> 1.000
--> 1.300
--> 1.260
SELECT ceil(double('NaN'));
-- error 22003: BIGINT
SELECT 1.5 & 1;
-- error 42883

-- With a seed, a row's draw depends on its number alone.
SELECT count(DISTINCT a), bool_and(a = b), bool_or(a = c) FROM (SELECT rand(7) a, rand(7) b, rand(8) c FROM range(500));
--> 500|t|f
SELECT abs(avg(z)) < 0.1, abs(stddev(z) - 1) < 0.1 FROM (SELECT randn(1) AS z FROM range(2000));
--> t|t
SELECT count(DISTINCT rand()), count(DISTINCT uuid()), count(DISTINCT uuid(3)) FROM range(100);
--> 100|100|100
SELECT uuid(3) RLIKE '^[0-9a-f]{8}-[0-9a-f]{4}-4[0-9a-f]{3}-[89ab][0-9a-f]{3}-[0-9a-f]{12}$';
--> t

SET dialect = postgres;

-- PostgreSQL's meanings.
SELECT round(2.5::float8), round(3.5::float8), round(2.5), round(1.5, 3), round(5, 2), round(1250, -2);
--> 2|4|3|1.500|5.00|1300
SELECT round(7) / 2, ceil(1e20::float8), floor(-0.5::float8);
--> 3.5|1e+20|-1
SELECT trunc(-1.99), trunc(1.999, 2), trunc(1999, -3), trunc(-2.7::float8), log(1000), log(10, 1000)::int, 2 ^ 10;
--> -1|1.99|1000|-2|3|3|1024
SELECT 6 # 3;
--> 5
SELECT gcd(0, 0), gcd(-12, 18), gcd(1.5, 0.25), lcm(0, 5), lcm(-4, 6), factorial(25), to_hex(-1::bigint);
--> 0|6|0.25|0|12|15511210043330985984000000|ffffffffffffffff
SELECT greatest(1, NULL);
--> 1
SELECT power(10::float8, -5), power(10::float8, 22);
--> 1e-05|1e+22
SELECT ln(0);
-- error 2201E
SELECT sqrt(-1);
-- error 2201F
SELECT power(0, -1);
-- error 2201F
SELECT power(-8, 0.5::float8);
-- error 2201F
SELECT exp(1000::float8);
-- error 22003
SELECT asin(2);
-- error 22003
SELECT lcm(2147483647, 2);
-- error 22003
SELECT width_bucket(1, 0, 10, 0);
-- error 2201G
