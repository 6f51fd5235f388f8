-- Synthetic data, the same on both servers. A fare is 10 + 3 a mile from the airport, and 3 + 2 a mile elsewhere.
CREATE TABLE trips (
  id INT PRIMARY KEY,
  zone TEXT NOT NULL,
  miles DOUBLE PRECISION,
  fare NUMERIC(8, 2),
  started TIMESTAMP,
  riders INT DEFAULT 1
);
INSERT INTO trips (id, zone, miles, fare, started)
SELECT i,
  CASE i % 3 WHEN 0 THEN 'airport' WHEN 1 THEN 'harbour' ELSE 'park' END,
  i % 20,
  CASE i % 3 WHEN 0 THEN 10 + 3 * (i % 20) ELSE 3 + 2 * (i % 20) END,
  TIMESTAMP '2024-01-01 00:00:00' + i * INTERVAL '3 hours'
FROM generate_series(1, 1000) AS series(i);

CREATE TABLE kinds (
  id INT, flag BOOLEAN, small SMALLINT, big BIGINT, single REAL, wide DOUBLE PRECISION, exact NUMERIC(24, 6),
  words TEXT, bytes BYTEA, born DATE, wall TIMESTAMP, instant TIMESTAMPTZ, span INTERVAL, plain JSON, sorted JSONB,
  counts INT[], tags TEXT[], weights DOUBLE PRECISION[]
);
INSERT INTO kinds VALUES
  (1, true, 32767, 9223372036854775807, 1.5, 0.1, 123456789012345678.000001,
    E'na\u00efve "\U0001F695",\t''a\\b''\n', '\x00ff5c27', '2024-02-29', '2024-02-29 23:59:59.123456',
    '2024-06-01 12:00:00.5+02', '3 days 04:05:06.789', '{"b": [1, null], "a": "x"}', '{"b": 1, "a": [true]}',
    '{1,NULL,-3}', '{"a b","c,\"d\"",NULL,"NULL",""}', '{0.5,-1e300}'),
  (2, false, -32768, -9223372036854775808, '-Infinity', 'NaN', -0.0005,
    '', '\x', '1969-12-31', '1901-01-01 00:00:00.000001',
    '1999-12-31 23:59:59+00', '-1 days -00:00:01', '[]', '{}', '{}', '{}', '{NaN,Infinity}'),
  (3, true, 0, 0, 0.1, -1e-300, -10000,
    'NULL', '\x5c4e', '2000-01-01', '2000-01-01 00:00:00',
    '2000-01-01 00:00:00+00', '1 year 2 months', '{"a":{}}', '[1, "two"]', '{0}', '{a}', '{0}');
INSERT INTO kinds (id) VALUES (4);
