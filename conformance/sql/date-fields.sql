-- Fields of dates, times and intervals, and truncation.
-- Most expected rows come from Spark 4 and PostgreSQL 15.

SELECT d, year(d), quarter(d), month(d), day(d), dayofyear(d), weekofyear(d), extract(yearofweek FROM d),
  dayofweek(d), weekday(d), extract(dow FROM d), dayname(d), monthname(d)
FROM VALUES (DATE '2021-01-03'), (DATE '2024-12-30'), (DATE '1970-01-01'), (DATE '1900-03-01'), (NULL) AS t(d);
--> 2021-01-03|2021|1|1|3|3|53|2020|1|6|1|Sun|Jan
--> 2024-12-30|2024|4|12|30|365|1|2025|2|0|2|Mon|Dec
--> 1970-01-01|1970|1|1|1|1|1|1970|5|3|5|Thu|Jan
--> 1900-03-01|1900|1|3|1|60|9|1900|5|3|5|Thu|Mar
--> NULL|NULL|NULL|NULL|NULL|NULL|NULL|NULL|NULL|NULL|NULL|NULL|NULL
SELECT year(t), day(t), hour(t), minute(t), second(t), extract(second FROM t)
FROM VALUES (TIMESTAMP '1969-12-31 23:59:59.999999'), (TIMESTAMP '2024-02-29 00:00:00'), (NULL) AS t(t);
--> 1969|31|23|59|59|59.999999
--> 2024|29|0|0|0|0.000000
--> NULL|NULL|NULL|NULL|NULL|NULL

-- These timestamps are too far away to be held as doubles.
SELECT year(t), day(t), hour(t), extract(second FROM t), date_trunc('month', t)
FROM VALUES (TIMESTAMP '9999-12-31 23:59:59.999999'), (TIMESTAMP '0002-01-01 01:00:00.000001') AS t(t);
--> 9999|31|23|59.999999|9999-12-01 00:00:00
--> 2|1|1|0.000001|0002-01-01 00:00:00
SELECT year('2024-03-25 10:00:00'), hour('2024-03-25 10:00:00+02:00'), hour(DATE '2024-03-25'), year(NULL);
--> 2024|8|0|NULL
SELECT extract(month FROM INTERVAL -14 MONTHS), extract(hour FROM INTERVAL -30 HOURS),
  date_part('s', INTERVAL 61.5 SECONDS);
--> -2|-6|1.500000
SELECT extract(fortnight FROM DATE '2024-03-25');
-- error 22023
SELECT year('soon');
-- error 22007

-- Truncation.
SELECT u, date_trunc(u, TIMESTAMP '1969-08-17 13:45:56.789123'), trunc(DATE '1969-08-17', u)
FROM VALUES ('YYYY'), ('quarter'), ('mm'), ('week'), ('dd'), ('hour'), ('minute'), ('second'), ('millisecond'),
  ('eon'), (NULL) AS t(u);
--> YYYY|1969-01-01 00:00:00|1969-01-01
--> quarter|1969-07-01 00:00:00|1969-07-01
--> mm|1969-08-01 00:00:00|1969-08-01
--> week|1969-08-11 00:00:00|1969-08-11
--> dd|1969-08-17 00:00:00|NULL
--> hour|1969-08-17 13:00:00|NULL
--> minute|1969-08-17 13:45:00|NULL
--> second|1969-08-17 13:45:56|NULL
--> millisecond|1969-08-17 13:45:56.789|NULL
--> eon|NULL|NULL
--> NULL|NULL|NULL
SELECT date_trunc('week', t), date_trunc('hour', t), date_trunc('month', date(t)), date_trunc('hour', date(t))
FROM VALUES (TIMESTAMP '1969-12-31 23:59:59.5'), (TIMESTAMP '2024-03-25 00:00:00'), (NULL) AS t(t);
--> 1969-12-29 00:00:00|1969-12-31 23:00:00|1969-12-01 00:00:00|1969-12-31 00:00:00
--> 2024-03-25 00:00:00|2024-03-25 00:00:00|2024-03-01 00:00:00|2024-03-25 00:00:00
--> NULL|NULL|NULL|NULL

-- Whole vectors agree with the row-by-row code, which a unit that varies gets. New York changes its clocks here.
SET TIME ZONE 'America/New_York';
SELECT count_if(date_trunc('day', t) = date_trunc(if(id >= 0, 'day', ''), t)),
  count_if(date_trunc('week', t) = date_trunc(if(id >= 0, 'week', ''), t)),
  count_if(hour(t) = hour(CAST(t AS TIMESTAMP))), count(DISTINCT day(t))
FROM (SELECT id, timestamp_seconds(1730505600 + id * 3000) AS t FROM range(100));
--> 100|100|100|5
SET TIME ZONE 'UTC';

-- PostgreSQL's fields and types.
SET dialect = 'postgres';
SELECT extract(millennium FROM d), extract(century FROM d), extract(decade FROM d), extract(isoyear FROM d),
  extract(dow FROM d), extract(isodow FROM d), extract(epoch FROM d), extract(julian FROM d)
FROM (VALUES (DATE '2000-12-31'), (DATE '2001-01-01'), (NULL)) AS t(d);
--> 2|20|200|2000|0|7|978220800|2451910
--> 3|21|200|2001|1|1|978307200|2451911
--> NULL|NULL|NULL|NULL|NULL|NULL|NULL|NULL
SELECT extract(second FROM t), extract(milliseconds FROM t), extract(microseconds FROM t), extract(epoch FROM t),
  date_part('second', t), date_part('epoch', t), date_part('year', t), extract(hour FROM t)
FROM (VALUES (TIMESTAMP '1969-12-31 23:59:58.25'), (TIMESTAMP '2024-03-25 14:30:00')) AS t(t);
--> 58.250000|58250.000|58250000|-1.750000|58.25|-1.75|1969|23
--> 0.000000|0.000|0|1711377000.000000|0|1711377000|2024|14
SELECT extract(year FROM DATE '2025-01-01') / 10 = 202.5;
--> t
SELECT extract(year FROM i), extract(quarter FROM i), extract(month FROM i), extract(day FROM i),
  extract(minute FROM i), extract(epoch FROM i)
FROM (VALUES (INTERVAL '1 year 5 months 3 days 04:05:06.5'), (INTERVAL '-14 months -90 minutes')) AS t(i);
--> 1|2|5|3|5|44791506.500000
--> -1|1|-2|0|-30|-36747000.000000
SELECT u, date_trunc(u, TIMESTAMP '2000-08-17 13:45:56.789'),
  date_trunc(u, INTERVAL '123 years 5 months 3 days 04:05:06.5')
FROM (VALUES ('millennium'), ('century'), ('decade'), ('quarter'), ('day'), ('minute')) AS t(u);
--> millennium|1001-01-01 00:00:00|00:00:00
--> century|1901-01-01 00:00:00|100 years
--> decade|2000-01-01 00:00:00|120 years
--> quarter|2000-07-01 00:00:00|123 years 3 mons
--> day|2000-08-17 00:00:00|123 years 5 mons 3 days
--> minute|2000-08-17 13:45:00|123 years 5 mons 3 days 04:05:00
SELECT date_trunc('month', DATE '2024-03-25'), date_trunc('day', TIMESTAMPTZ '2024-03-25 20:00:00Z', 'Asia/Tokyo');
--> 2024-03-01 00:00:00+00|2024-03-25 15:00:00+00
SELECT date_trunc('eon', TIMESTAMP '2024-03-25');
-- error 22023
SELECT date_bin('15 minutes', TIMESTAMP '2023-12-31 23:50:00', TIMESTAMP '2024-01-01 00:02:00'),
  date_bin('7 days', TIMESTAMPTZ '2024-03-27', '2024-01-01');
--> 2023-12-31 23:47:00|2024-03-25 00:00:00+00
SELECT date_bin('1 month', TIMESTAMP '2024-03-25', TIMESTAMP '2024-01-01');
-- error 0A000

-- Instants are read in the session's zone. The clocks in Paris showed 02:30 twice on this night.
SET TIME ZONE 'Europe/Paris';
SELECT extract(day FROM t), extract(hour FROM t), extract(timezone_hour FROM t), date_trunc('hour', t),
  date_trunc('day', t), to_char(t, 'HH24 TZ OF')
FROM (VALUES (TIMESTAMPTZ '2024-10-26 22:30:00Z'), (TIMESTAMPTZ '2024-10-27 00:30:00Z'),
  (TIMESTAMPTZ '2024-10-27 01:30:00Z')) AS t(t);
--> 27|0|2|2024-10-27 00:00:00+02|2024-10-27 00:00:00+02|00 CEST +02
--> 27|2|2|2024-10-27 02:00:00+02|2024-10-27 00:00:00+02|02 CEST +02
--> 27|2|1|2024-10-27 02:00:00+01|2024-10-27 00:00:00+02|02 CET +01
SELECT * FROM generate_series(TIMESTAMPTZ '2024-10-26 12:00:00', TIMESTAMPTZ '2024-10-28 00:00:00', INTERVAL '1 day');
--> 2024-10-26 12:00:00+02
--> 2024-10-27 12:00:00+01
SET TIME ZONE 'UTC';
