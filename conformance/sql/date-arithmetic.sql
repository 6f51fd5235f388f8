-- Arithmetic on dates and times, making them from parts, and time zones.
-- Most expected rows come from Spark 4 and PostgreSQL 15.

SELECT date_add('2024-02-28', 2), date_sub(TIMESTAMP '2024-01-01 10:00:00', 1),
  datediff('2023-12-31 23:00:00', '2024-01-01');
--> 2024-03-01|2023-12-31|-1
SELECT date_add(DATE '2024-01-01', 1.5);
-- error 42883
SELECT add_months('2024-01-31', 1), add_months('2024-02-29', -12), add_months('2023-02-28', 1), last_day('1900-02-01');
--> 2024-02-29|2023-02-28|2023-03-28|1900-02-28
SELECT next_day('2024-03-25', 'MO'), next_day('2024-03-25', 'tuesday'), next_day('1969-12-31', 'Sun');
--> 2024-04-01|2024-03-26|1970-01-04
SELECT next_day('2024-03-25', 'someday');
-- error 22023
SELECT months_between('2024-03-10 12:00:00', '2023-11-25'), months_between('2023-11-25', '2024-03-10', false),
  months_between('2024-02-29', '2024-01-31'), months_between('2024-02-15 23:00:00', '2024-01-15');
--> 3.53225806|-3.5161290322580645|1|1
SELECT timestampadd(MONTH, 1, TIMESTAMP '2024-01-31 10:00:00'), dateadd(MINUTE, -1, DATE '2024-01-01'),
  timestampadd(WEEK, NULL, DATE '2024-01-01');
--> 2024-02-29 10:00:00|2023-12-31 23:59:00|NULL
SELECT timestampdiff(MONTH, a, b), timestampdiff(MONTH, b, a), datediff(DAY, a, b), timestampdiff(HOUR, b, a)
FROM VALUES (TIMESTAMP '2024-01-31 10:00:00', TIMESTAMP '2024-02-29 10:00:00'),
  (TIMESTAMP '2024-01-15 10:00:00', TIMESTAMP '2024-03-15 09:59:59') AS t(a, b);
--> 0|0|29|-696
--> 1|-1|59|-1439
SELECT timestampadd(YEAR, 1000000, TIMESTAMP '2024-01-01 00:00:00');
-- error 22008

-- From parts.
SELECT make_date(2024, 2, 29), make_timestamp(2024, 12, 31, 23, 59, 60),
  make_timestamp(2024, 7, 1, 12, 0, 1.25, 'Europe/Paris'), try_make_timestamp(2024, 1, 1, 24, 0, 0);
--> 2024-02-29|2025-01-01 00:00:00|2024-07-01 10:00:01.25|NULL
SELECT make_date(2023, 2, 29);
-- error 22008
SELECT make_timestamp(2024, 1, 1, 0, 0, 60.5);
-- error 22008
SELECT TIMESTAMP '2024-01-01 00:00:00' + make_interval(1, 1, 1, 1, 1, 1, 1.5),
  DATE '2024-01-01' + make_ym_interval(0, -1), TIMESTAMP '2024-01-01 00:00:00' + make_dt_interval(1, -1);
--> 2025-02-09 01:01:01.5|2023-12-01|2024-01-01 23:00:00

-- Counts since 1970.
SELECT unix_micros(timestamp_seconds(-1.5)), unix_seconds(timestamp_millis(-1)), unix_millis(timestamp_micros(1999)),
  unix_date(DATE '1969-12-31'), date_from_unix_date(-1);
--> -1500000|-1|1|-1|1969-12-31
SELECT timestamp_seconds(9223372036854775807);
-- error 22008

-- Zones.
SELECT from_utc_timestamp('2024-03-31 01:00:00', 'Europe/Paris'),
  to_utc_timestamp('2024-03-31 02:30:00', 'Europe/Paris'), from_utc_timestamp('2024-07-01', 'PST'),
  from_utc_timestamp('2024-07-01', '+05:30');
--> 2024-03-31 03:00:00|2024-03-31 01:30:00|2024-06-30 17:00:00|2024-07-01 05:30:00
SELECT convert_timezone('America/New_York', 'Asia/Kolkata', TIMESTAMP '2024-11-03 01:30:00'),
  convert_timezone('Asia/Tokyo', TIMESTAMP '2024-01-01 00:00:00');
--> 2024-11-03 11:00:00|2024-01-01 09:00:00
SELECT from_utc_timestamp('2024-01-01', 'Mars/Olympus');
-- error 22023

-- PostgreSQL's functions.
SET dialect = 'postgres';
SELECT age(a, b), age(b, a)
FROM (VALUES (TIMESTAMP '2024-03-01', TIMESTAMP '2023-01-31'),
  (TIMESTAMP '2024-03-15 01:00:00', TIMESTAMP '2024-02-15 02:00:00'),
  (TIMESTAMP '2023-03-30', TIMESTAMP '2023-02-28')) AS t(a, b);
--> 1 year 1 mon 1 day|-1 years -1 mons -1 days
--> 28 days 23:00:00|-28 days -23:00:00
--> 1 mon 2 days|-1 mons -2 days
SELECT justify_interval(INTERVAL '1 month -1 hour'), justify_days(INTERVAL '-35 days'),
  make_interval(0, 14, 1, 1, 0, 0, 1.5);
--> 29 days 23:00:00|-1 mons -5 days|1 year 2 mons 8 days 00:00:01.5
SELECT make_timestamp(2024, 1, 1, 24, 0, 0), make_timestamptz(2024, 1, 1, 12, 0, 0, '+02'),
  make_timestamptz(2024, 7, 1, 12, 0, 0, 'Europe/Paris');
--> 2024-01-02 00:00:00|2024-01-01 10:00:00+00|2024-07-01 10:00:00+00
SELECT make_date(0, 1, 1);
-- error 22008
SELECT z, TIMESTAMPTZ '2024-07-01 12:00:00Z' AT TIME ZONE z, timezone(z, TIMESTAMP '2024-07-01 12:00:00')
FROM (VALUES ('America/Los_Angeles'), ('PST'), ('bst'), ('UTC'), ('+02'), ('UTC-3'), (NULL)) AS t(z);
--> America/Los_Angeles|2024-07-01 05:00:00|2024-07-01 19:00:00+00
--> PST|2024-07-01 04:00:00|2024-07-01 20:00:00+00
--> bst|2024-07-01 13:00:00|2024-07-01 11:00:00+00
--> UTC|2024-07-01 12:00:00|2024-07-01 12:00:00+00
--> +02|2024-07-01 10:00:00|2024-07-01 14:00:00+00
--> UTC-3|2024-07-01 15:00:00|2024-07-01 09:00:00+00
--> NULL|NULL|NULL
SELECT TIMESTAMPTZ '2024-07-01 12:00:00Z' AT TIME ZONE INTERVAL '-08:00', DATE '2024-07-01' AT TIME ZONE 'Asia/Tokyo';
--> 2024-07-01 04:00:00|2024-07-01 09:00:00
SELECT now() = current_timestamp, current_date = localtimestamp::date,
  date_trunc('second', current_timestamp(0)) = current_timestamp(0);
--> t|t|t
