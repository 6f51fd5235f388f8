-- Times written and read by patterns.
-- Most expected rows come from Spark 4 and PostgreSQL 15.

-- Java's patterns.
SELECT p, date_format(TIMESTAMP '2024-03-05 00:07:09.012345', p)
FROM VALUES ('y yy yyy yyyy yyyyy G GGGG'), ('M MM MMM MMMM L Q QQ QQQ QQQQ'), ('d dd D DD DDD E EEEE F'),
  ('H HH h hh k K a m mm s ss'), ('S SSS SSSSSS SSSSSSSSS'), ('X XXX x xx xxx Z ZZZZ ZZZZZ O VV z'), ('yyyy[-MM]'),
  (''), (NULL) AS t(p);
--> y yy yyy yyyy yyyyy G GGGG|2024 24 2024 2024 02024 AD Anno Domini
--> M MM MMM MMMM L Q QQ QQQ QQQQ|3 03 Mar March 3 1 01 Q1 1st quarter
--> d dd D DD DDD E EEEE F|5 05 65 65 065 Tue Tuesday 5
--> H HH h hh k K a m mm s ss|0 00 12 12 24 0 AM 7 07 9 09
--> S SSS SSSSSS SSSSSSSSS|0 012 012345 012345000
--> X XXX x xx xxx Z ZZZZ ZZZZZ O VV z|Z Z +00 +0000 +00:00 +0000 GMT Z GMT UTC UTC
--> yyyy[-MM]|2024-03
--> |
--> NULL|NULL
SELECT date_format('2024-03-05', '''day'' d ''o''''clock'' '''''), to_char(DATE '2024-03-05', 'd/M/yy');
--> day 5 o'clock '|5/3/24
SELECT date_format(DATE '2024-03-05', 'YYYY-MM-DD');
-- error 22007
SELECT date_format(DATE '2024-03-05', 'ddd');
-- error 22007
SELECT from_unixtime(-1), from_unixtime(86400, 'yyyyMMdd'), unix_timestamp('2024-03-05 01:02:03'),
  unix_timestamp(DATE '1970-01-02'), to_unix_timestamp('1970-01-01 01 +01', 'yyyy-MM-dd HH X');
--> 1969-12-31 23:59:59|19700102|1709600523|86400|0
SELECT unix_timestamp('2024-03-05');
-- error 22007
SELECT s, try_to_timestamp(s, p)
FROM VALUES ('20240305', 'yyyyMMdd'), ('5/3/99', 'd/M/yy'), ('05 MARCH 2024', 'dd MMMM yyyy'),
  ('5 mar 2024 12:05 am', 'd MMM y h:mm a'), ('2024-366', 'yyyy-DDD'), ('2023-366', 'yyyy-DDD'), ('930', 'Hmm'),
  ('01.5', 'ss.SSS'), ('01.1234', 'ss.SSS'), ('2024-3-5', 'yyyy-MM-dd'), ('2024-03-05 x', 'yyyy-MM-dd'),
  ('2024-02-30', 'yyyy-MM-dd'), ('2024', 'yyyy[-MM]'), ('2024-07', 'yyyy[-MM]'), ('24', 'HH'), ('13 AM', 'HH a'),
  ('12:00 +05:30', 'HH:mm XXX'), ('12:00 Z', 'HH:mm X'), ('12:00 -0800', 'HH:mm Z'), ('12:00 Asia/Tokyo', 'HH:mm VV'),
  ('', 'yyyy') AS t(s, p);
--> 20240305|2024-03-05 00:00:00
--> 5/3/99|2099-03-05 00:00:00
--> 05 MARCH 2024|2024-03-05 00:00:00
--> 5 mar 2024 12:05 am|2024-03-05 00:05:00
--> 2024-366|2024-12-31 00:00:00
--> 2023-366|NULL
--> 930|1970-01-01 09:30:00
--> 01.5|1970-01-01 00:00:01.5
--> 01.1234|NULL
--> 2024-3-5|NULL
--> 2024-03-05 x|NULL
--> 2024-02-30|NULL
--> 2024|2024-01-01 00:00:00
--> 2024-07|2024-07-01 00:00:00
--> 24|NULL
--> 13 AM|NULL
--> 12:00 +05:30|1970-01-01 06:30:00
--> 12:00 Z|1970-01-01 12:00:00
--> 12:00 -0800|1970-01-01 20:00:00
--> 12:00 Asia/Tokyo|1970-01-01 03:00:00
--> |NULL
SELECT to_date('2024-03-05 10:00:00'), to_date(TIMESTAMP '2024-03-05 10:00:00'), to_date(20240305, 'yyyyMMdd'),
  to_date('2024-03-05', NULL), to_date(NULL);
--> 2024-03-05|2024-03-05|2024-03-05|NULL|NULL
SELECT to_timestamp('2024-03-05T10:00:00.5'), to_timestamp(DATE '2024-03-05'),
  to_timestamp_ntz('2024-03-05 10:00:00+02:00'), unix_seconds(to_timestamp_ltz('1970-01-01 02:00:01+02:00'));
--> 2024-03-05 10:00:00.5|2024-03-05 00:00:00|2024-03-05 10:00:00|1
SELECT to_date('05.03.2024', 'yyyy-MM-dd');
-- error 22007
SELECT to_date('2023-02-29', 'yyyy-MM-dd');
-- error 22008
SELECT to_timestamp('later');
-- error 22007

-- Patterns of days alone are written once for each day.
SELECT date_format(date_add(DATE '2024-01-01', int(nullif(id, 0))), 'yyyy-MM') AS month, count(*)
FROM range(100) GROUP BY 1 ORDER BY 1;
--> NULL|1
--> 2024-01|30
--> 2024-02|29
--> 2024-03|31
--> 2024-04|9
SELECT date_format(DATE '2024-03-05', repeat('d ', 1000));
-- error 54000

-- PostgreSQL's templates.
SET dialect = 'postgres';
SELECT p, '<' || to_char(TIMESTAMP '2021-01-03 00:07:09.012345', p) || '>'
FROM (VALUES ('YYYY YYY YY Y Y,YYY IYYY IY CC Q BC a.d.'), ('MM Mon MON mon Month FMMonth RM rm'),
  ('DD DDD IDDD D ID Dy DY Day FMday W WW IW J'), ('HH HH12 HH24 MI SS SSSS MS US FF1 FF4 AM pm P.M.'),
  ('FMDD FMMM FMHH24 FMMS DDth FMDDTH'), ('yyyy-mm-dd"T"hh24:mi:ss'), ('"Q"Q, \"YY\" TZ OF TZH:TZM'), (NULL)) AS t(p);
--> YYYY YYY YY Y Y,YYY IYYY IY CC Q BC a.d.|<2021 021 21 1 2,021 2020 20 21 1 AD a.d.>
--> MM Mon MON mon Month FMMonth RM rm|<01 Jan JAN jan January   January I    i   >
--> DD DDD IDDD D ID Dy DY Day FMday W WW IW J|<03 003 371 1 7 Sun SUN Sunday    sunday 1 01 53 2459218>
--> HH HH12 HH24 MI SS SSSS MS US FF1 FF4 AM pm P.M.|<12 12 00 07 09 429 012 012345 0 0123 AM am A.M.>
--> FMDD FMMM FMHH24 FMMS DDth FMDDTH|<3 1 0 012 03rd 3RD>
--> yyyy-mm-dd"T"hh24:mi:ss|<2021-01-03T00:07:09>
--> "Q"Q, \"YY\" TZ OF TZH:TZM|<Q1, "21"  +00 +00:00>
--> NULL|NULL
SELECT to_char(DATE '2024-03-12', 'FMDay, FMDDth'),
  to_char(INTERVAL '1 year 2 months 3 days 15:04:05.5', 'YYYY MM DD HH24:MI:SS.MS HH12'),
  to_char(INTERVAL '-90 minutes', 'HH24:MI');
--> Tuesday, 12th|0001 02 03 15:04:05.500 03|-01:-30
SELECT to_char(INTERVAL '1 day', 'Day');
-- error 22007
SELECT s, to_timestamp(s, p)
FROM (VALUES ('20240305', 'YYYYMMDD'), ('2024/3/5', 'YYYY-MM-DD'), ('  5   march  2024', 'DD Month YYYY'),
  ('05Mar69', 'DDMonYY'), ('05 Mar 70', 'DD Mon YY'), ('2024-03', 'YYYY-MM-DD HH24:MI'),
  ('2024-03-05 10:00', 'YYYY-MM-DD'), ('2024-03-05T12:05 am', 'YYYY-MM-DD"T"HH12:MI AM'),
  ('2024 1:2:3.4', 'YYYY HH24:MI:SS.MS'), ('2024 060', 'YYYY DDD'), ('2020-53-7', 'IYYY-IW-ID'), ('2460375', 'J'),
  ('2024 10 -03:30', 'YYYY HH24 TZH:TZM'), ('2024 10 +03', 'YYYY HH24 TZH'),
  ('Friday, 5th XI 2024', 'Day, DDth RM YYYY'), ('2024 3:00 PM', 'YYYY HH:MI AM')) AS t(s, p);
--> 20240305|2024-03-05 00:00:00+00
--> 2024/3/5|2024-03-05 00:00:00+00
-->   5   march  2024|2024-03-05 00:00:00+00
--> 05Mar69|2069-03-05 00:00:00+00
--> 05 Mar 70|1970-03-05 00:00:00+00
--> 2024-03|2024-03-01 00:00:00+00
--> 2024-03-05 10:00|2024-03-05 00:00:00+00
--> 2024-03-05T12:05 am|2024-03-05 00:05:00+00
--> 2024 1:2:3.4|2024-01-01 01:02:03.4+00
--> 2024 060|2024-02-29 00:00:00+00
--> 2020-53-7|2021-01-03 00:00:00+00
--> 2460375|2024-03-05 00:00:00+00
--> 2024 10 -03:30|2024-01-01 13:30:00+00
--> 2024 10 +03|2024-01-01 07:00:00+00
--> Friday, 5th XI 2024|2024-11-05 00:00:00+00
--> 2024 3:00 PM|2024-01-01 15:00:00+00
SELECT to_date('05.03.2024', 'DD.MM.YYYY'), to_timestamp(1.5), to_timestamp(-86400);
--> 2024-03-05|1970-01-01 00:00:01.5+00|1969-12-31 00:00:00+00
SELECT to_date('2023-02-29', 'YYYY-MM-DD');
-- error 22008
SELECT to_date('2023-xx-01', 'YYYY-MM-DD');
-- error 22007
SELECT to_timestamp('2024 13', 'YYYY HH12');
-- error 22007
SELECT to_date('2024-10-01', 'IYYY-MM-DD');
-- error 22007
