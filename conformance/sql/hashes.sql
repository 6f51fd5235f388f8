-- Hashes and digests.
-- Values of constant expressions are those of Spark 4.

-- Every type hashes as it does in Spark.
SELECT hash(1), hash(-1L), hash(9223372036854775807), hash(true), hash(3Y), hash(1.5D), hash(-0D);
--> -559580957|-939490007|-1604625029|-559580957|-1823081949|1290763749|-1670924195
SELECT hash(double('NaN')), hash(CAST(1.5 AS REAL)), hash(NULL);
--> -1281358385|-221251528|42
SELECT hash(''), hash('abcé'), hash('four'), hash(X'FF80'), hash(1.50), hash(CAST(-128 AS DECIMAL(30,0)));
--> 142593372|658795430|-1292538757|-577813652|-2056712946|775851899
SELECT hash(12345678901234567890.5);
--> 832414797
SELECT hash(DATE '2024-03-25'), hash(TIMESTAMP '2024-03-25 14:30:00'), hash(INTERVAL 3 MONTH);
--> 990947387|1406140017|-1823081949
SELECT hash(INTERVAL 2 DAY), hash(array(1, NULL, 2), 'a'), hash(named_struct('a', 1, 'b', 'x'));
--> -879985862|956189905|-1305545736
SELECT xxhash64(1), xxhash64(-1L), xxhash64(1.5D), xxhash64(''), xxhash64('abcdefghijklmé');
--> -6698625589789238999|3858142552250413010|7738255526519901366|-7444071767201028348|9168540162683778447
SELECT xxhash64(repeat('0123456789', 7)), xxhash64(array(1, 2), NULL, 'a'), xxhash64(12345678901234567890.5);
--> 526385166351516111|4344105714957530548|8221516556699326764

-- Digests.
SELECT md5('é'), sha1(X'00FF');
--> 66ddcd97cfdeabb2f6fb8a999b4bc76f|aa3e5dcdd77b153f2e59bd0d8794fde33cb4e486
SELECT sha2('', 224);
--> d14a028c2a3a2bc9476102bb288234c415a2b01f828ea62ac5b3e42f
SELECT sha2('a', 0), sha2('a', 100), crc32('é'), md5(NULL);
--> ca978112ca1bbdcafac231b39a23dc4da786eff8147c4e72b9807785afee48bb|NULL|235179326|NULL

-- A filter on a hash keeps a steady share of the rows.
SELECT count_if(pmod(hash(id), 4) = 0) BETWEEN 200 AND 300, count(DISTINCT xxhash64(id)) FROM range(1000);
--> t|1000
