-- Format strings and number formats.
-- Values of constant expressions are those of Spark 4, or under postgres of PostgreSQL 15.

-- Java's format strings.
SELECT format_string('%5d|%-5d|%05d|%+d|%,d|%(d', 42, 42, -42, 42, 1234567, -3);
-->    42|42   |-0042|+42|1,234,567|(3)
SELECT format_string('%x|%X|%o|%#06x', -1, 255L, 8, 255);
--> ffffffff|FF|10|0x00ff
SELECT format_string('%.2f|%.0f|%,.1f|%8.3f|%f', 1.005D, 2.5D, 1234567.25D, -0.0001D, 1e20);
--> 1.01|3|1,234,567.3|  -0.000|100000000000000000000.000000
SELECT format_string('%e|%.1E|%g|%g|%.3g', 12345.678D, 9.99D, 0.0001234D, 1234567D, 999.9D);
--> 1.234568e+04|1.0E+01|0.000123400|1.23457e+06|1.00e+03
SELECT format_string('%2$s %1$s %<s %%', 'a', 'b');
--> b a a %
SELECT format_string('%s|%d|%b|%.2s|%S|%c|%s', NULL, NULL, NULL, 'abc', 'abc', 65, 1e10);
--> null|null|false|ab|ABC|A|1.0E10
SELECT format_string('%d', 'a');
-- error 22023
SELECT format_string('%s %s', 'a');
-- error 22023

-- format_number rounds a DOUBLE by its exact value, and ties to even.
SELECT format_number(1234.5, 0), format_number(0.125D, 2), format_number(1.005D, 2), format_number(-0.001D, 2);
--> 1,234|0.12|1.00|-0.00
SELECT format_number(9223372036854775807, 1), format_number(1, -1), format_number(0.1D, 20);
--> 9,223,372,036,854,775,807.0|NULL|0.10000000000000000000
SELECT format_number(0.5D, '#.##'), format_number(0.5D, '#.00'), format_number(1234.5, '$#,##0.00');
--> 0.5|.50|$1,234.50
SELECT format_number(0.256D, '0.0%'), format_number(7, '000'), format_number(1234.5D, ''), format_number(0, '#');
--> 25.6%|007|1,234|0
SELECT format_number(0.5D, '#,###.##');
--> 0.5

-- Number formats.
SELECT to_char(1250, '99,999'), to_char(12, '99,999'), to_char(12, '00,000'), to_char(12, '99,000');
-->  1,250|    12|00,012|   012
SELECT to_char(12, '990'), to_char(0, '999'), to_char(12, '9099'), to_char(12, '09,999');
-->  12|   |  12|00, 12
SELECT to_char(0.5, '99.99'), to_char(0.5, '.99'), to_char(3, '9.99'), to_char(3, '9.00'), to_char(3.1, '$99.90');
-->  0.50|.50|3.00|3.00|$ 3.10
SELECT to_char(3, '99.'), '.';
-->  3 |.
SELECT to_char(-3, '999'), to_char(-3, 'S999'), to_char(3, 'S999'), to_char(3, '999MI'), to_char(-3, 'MI999');
-->   3|  -3|  +3|  3 |  -3
SELECT to_char(-3, '999PR'), to_char(3, '999PR'), to_char(-3.5, '9.99S'), to_char(-3, '9.99MI');
-->   <3>|  3  |3.50-|3.00-
SELECT to_char(1234, '99'), to_char(1.234, '9.9'), to_char(12345.5, '9,999.9'), to_char(-1234, '$99S');
--> ##|#.#|# ###.#|$##-
SELECT to_char(1.5D, '9.99');
--> 1.50
SELECT to_number('1,234.5', '9,999.99'), to_number('12', '9,999'), to_number('<$5>', '$99PR');
--> 1234.50|12|-5
SELECT to_number('5-', '9MI'), to_number(' .5 ', '9.9'), to_number('5', 'S9');
--> -5|0.5|5
SELECT try_to_number('1234', '9,999'), try_to_number('5', '00'), try_to_number('1.25', '9.9');
--> NULL|NULL|NULL
SELECT try_to_number('-5', '9'), try_to_number('5', '$9'), try_to_number('1,2', '9,999');
--> NULL|NULL|12
SELECT try_to_number('1.5', '0.00'), try_to_number('+5', 'MI9');
--> 1.50|NULL
SELECT to_number('123', '99');
-- error 22P02
SELECT to_number('1', '9x');
-- error 22023

SELECT format_string('%2000000000d', 1);
-- error 54000
SELECT format_string('%tY', DATE '2024-03-25');
-- error 0A000
SELECT to_char(1234.567, 'FM9,999.00');
--> 1,234.57
SELECT to_char(4, 'FMRN');
-- error 0A000: RN

SET dialect = postgres;

-- PostgreSQL's format and quoting.
SELECT format('%s|%s|%L|%L|%I|%I', NULL, true, NULL, 'a''b', 'plain', 'select');
--> |t|NULL|'a''b'|plain|"select"
SELECT format('%2$s %1$s %s %%', 'a', 'b'), format('[%4s][%-4s]', 'a', 'b'), quote_literal('a\b');
--> b a b %|[   a][b   ]|E'a\\b'
SELECT quote_literal(4.5), quote_ident('a"b'), quote_nullable(NULL);
--> '4.5'|"a""b"|NULL
SELECT format('%d', 1);
-- error 22023
SELECT format('%I', NULL);
-- error 22004

-- PostgreSQL's number formats.
SELECT to_char(12, '9999'), to_char(-12, '9999'), to_char(12, '0999'), to_char(0, '999');
-->    12|  -12| 0012|   0
SELECT to_char(1234567.891, '9,999,999.99'), to_char(12.345, '9G999D99'), to_char(0.5, '99.99');
-->  1,234,567.89|    12.35|   .50
SELECT to_char(-0.5, '90.99'), to_char(0, '9.99'), to_char(-0.001, '9.99');
-->  -0.50|  .00|  .00
SELECT to_char(1234.5, 'FM9,999.99'), to_char(12, 'FM999.99'), to_char(12, 'FM999.00'), to_char(0, 'FM9.99');
--> 1,234.5|12.|12.00|0.
SELECT to_char(7, 'FM000'), to_char(0.5, 'FM9.9'), to_char(12.5, 'FM$999.00'), to_char(45.6, '990.0%');
--> 007|.5|$12.50|  45.6%
SELECT to_char(0, 'FM9.00');
--> .00
SELECT to_char(12, 'S999'), to_char(-12, '999S'), to_char(12, '999MI'), to_char(-12, 'MI999');
-->  +12| 12-| 12 |- 12
SELECT to_char(12, 'PL999'), to_char(-12, 'SG999'), to_char(-12, '999PR'), to_char(12, '999PR'), '.';
--> +  12|- 12| <12>|  12 |.
SELECT to_char(12, 'FM999MI'), to_char(-1.5, 'FM9.99S');
--> 12|1.5-
SELECT to_char(1234, '99'), to_char(-1234.5, '9,9.9'), to_char(22, '99th'), to_char(113, 'FM999TH');
-->  ##|-#,#.#| 22nd|113TH
SELECT to_char(5, '"No. "9'), to_char(2.5::float8, '9'), to_char(5, 'L9'), to_char(5, '9.'), to_char(0.1, '.99');
--> No.  5| 2|  5| 5| .##
SELECT to_number('1,234.56', '9,999.99'), to_number('12.5-', '99.9S'), to_number('$12', 'L99');
--> 1234.56|-12.5|12
SELECT to_number('<5>', '9PR'), to_number('1.26', '9.9');
--> -5|1.2

SET dialect = hive;
SELECT to_csv(struct('#a', '#b', '', 'say "x"', ' pad ', 'a\b', 'a\,b', 1.50, 1e10, true, array(1, 2)));
--> "#a",#b,"","say \"x\"",pad,a\b,"a\\,b",1.50,1.0E10,true,"[1, 2]"
SELECT to_csv(struct(DATE '2024-03-25', TIMESTAMP '2024-03-25 14:30:00')), to_csv(struct(NULL));
--> 2024-03-25,2024-03-25T14:30:00.000|NULL
