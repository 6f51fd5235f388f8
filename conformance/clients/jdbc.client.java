import java.io.*;
import java.lang.reflect.Method;
import java.sql.*;
import java.util.*;
import org.postgresql.PGConnection;

class JdbcClient {
  interface Step { void run(Connection db) throws Exception; }

  interface Action { void run() throws Exception; }

  static Connection connect(String options) throws SQLException {
    Map<String, String> env = System.getenv();
    return DriverManager.getConnection("jdbc:postgresql://%s:%s/%s?user=%s&password=%s&%s".formatted(
        env.get("PGHOST"), env.get("PGPORT"), env.get("PGDATABASE"), env.get("PGUSER"), env.get("PGPASSWORD"),
        options));
  }

  static void step(String name, Step step) {
    System.out.println("# " + name);
    try (Connection db = connect("")) {
      step.run(db);
    } catch (Exception error) {
      System.out.println("! " + error.toString().replace("\n", " "));
    }
  }

  static void say(Object... values) {
    System.out.println("  " + Arrays.deepToString(values).replace("\n", "\\n"));
  }

  static String failure(Action action) throws Exception {
    try {
      action.run();
    } catch (SQLException error) {
      return error.getSQLState();
    }
    throw new Exception("expected an error");
  }

  /** Says the given columns of each row, or all but the database's name, which differs between the runs. */
  static void sayRows(ResultSet rows, String... columns) throws SQLException {
    ResultSetMetaData shape = rows.getMetaData();
    while (rows.next()) {
      List<Object> values = new ArrayList<>();
      for (int i = 1; i <= shape.getColumnCount(); i++) {
        String name = shape.getColumnLabel(i).toUpperCase();
        if (columns.length > 0 ? !List.of(columns).contains(name) : name.matches(".*_CAT(ALOG)?")) continue;
        Object value = rows.getObject(i);
        values.add(value instanceof Array array ? array.getArray() : value);
      }
      say(values.toArray());
    }
  }

  static PreparedStatement prepare(Connection db, String sql, Object... values) throws SQLException {
    PreparedStatement statement = db.prepareStatement(sql);
    for (int i = 0; i < values.length; i++) statement.setObject(i + 1, values[i]);
    return statement;
  }

  static void logsIn(Connection db) throws Exception {
    say(db.getMetaData().getDatabaseMajorVersion(), db.getMetaData().getUserName(), db.getSchema(), db.isValid(5));
    connect("sslmode=verify-full&channelBinding=require&sslrootcert=" + System.getenv("CERTIFICATE")).close();
    connect("sslmode=disable&currentSchema=public&ApplicationName=report").close();
    say(failure(() -> connect("password=wrong")));
    db.setTransactionIsolation(Connection.TRANSACTION_REPEATABLE_READ);
    db.setReadOnly(true);
    db.setAutoCommit(false);
    say(db.getTransactionIsolation(), failure(() -> prepare(db, "DELETE FROM notes").execute()));
  }

  static void listsTablesAndColumns(Connection db) throws Exception {
    DatabaseMetaData meta = db.getMetaData();
    sayRows(meta.getSchemas(null, "pub%"));
    sayRows(meta.getTables(db.getCatalog(), "public", "%", new String[] {"TABLE", "VIEW"}));
    for (String table : List.of("trips", "kinds", "scored")) {
      sayRows(meta.getColumns(null, "public", table, "%"));
      sayRows(meta.getPrimaryKeys(null, "public", table));
      sayRows(meta.getBestRowIdentifier(null, "public", table, 0, true));
      sayRows(meta.getImportedKeys(null, "public", table));
      sayRows(meta.getIndexInfo(null, "public", table, false, true), "INDEX_NAME", "NON_UNIQUE", "COLUMN_NAME");
    }
  }

  /** Many answers rightly differ, such as the list of functions, so this asks only that there is one. */
  static void answersEveryMetadataCall(Connection db) throws Exception {
    Method[] methods = DatabaseMetaData.class.getMethods();
    Arrays.sort(methods, Comparator.comparing(Method::toString));
    for (Method method : methods) {
      Object[] arguments = Arrays.stream(method.getParameterTypes())
          .map(type -> type == int.class ? (Object) 0 : type == boolean.class ? (Object) false : null).toArray();
      if (arguments.length >= 3 && method.getParameterTypes()[2] == String.class) arguments[2] = "trips";
      try {
        method.invoke(db.getMetaData(), arguments);
        say(method.getName());
      } catch (ReflectiveOperationException error) {
        say(method.getName(), error.getCause());
      }
    }
  }

  static void describesStatements(Connection db) throws Exception {
    PreparedStatement query = db.prepareStatement("SELECT id, zone, fare FROM trips WHERE miles > ? AND started < ?");
    say(query.getParameterMetaData().getParameterTypeName(1), query.getParameterMetaData().getParameterTypeName(2));
    ResultSetMetaData shape = query.getMetaData();
    for (int i = 1; i <= shape.getColumnCount(); i++) {
      say(shape.getColumnName(i), shape.getColumnTypeName(i), shape.getPrecision(i), shape.getScale(i));
      say(shape.getTableName(i), shape.isNullable(i), shape.isAutoIncrement(i));
    }
  }

  /** From its sixth run, a statement is prepared on the server and its values travel in binary. */
  static void everyTypeBothWays(Connection db) throws Exception {
    PreparedStatement select = prepare(db, "SELECT * FROM kinds WHERE id < ? ORDER BY id", 9);
    PreparedStatement insert = db.prepareStatement("INSERT INTO copies VALUES (?" + ", ?".repeat(17) + ")");
    for (int run = 0; run < 7; run++) {
      sayRows(select.executeQuery());
      for (ResultSet rows = select.executeQuery(); rows.next(); insert.execute()) {
        for (int i = 1; i <= 18; i++) insert.setObject(i, rows.getObject(i));
      }
      sayRows(prepare(db, "SELECT * FROM copies ORDER BY id").executeQuery());
      say(prepare(db, "DELETE FROM copies").executeUpdate());
    }
  }

  static void fetchesInParts(Connection db) throws Exception {
    db.setAutoCommit(false);
    PreparedStatement query = prepare(db, "SELECT id FROM trips WHERE zone <> ? ORDER BY id", "park");
    query.setFetchSize(100);
    long sum = 0;
    for (ResultSet rows = query.executeQuery(); rows.next(); ) {
      sum += rows.getInt(1);
      if (rows.getRow() == 150) sayRows(prepare(db, "SELECT count(*) FROM trips").executeQuery());
    }
    say(sum);
    query.setMaxRows(2);
    sayRows(query.executeQuery());
  }

  static void batchesAndSavepoints(Connection db) throws Exception {
    db.setAutoCommit(false);
    PreparedStatement insert = prepare(db, "INSERT INTO notes VALUES (?, ?)", 0, "batched");
    for (int id = 0; id < 300; id++) {
      insert.setInt(1, id);
      insert.addBatch();
    }
    say(Arrays.stream(insert.executeBatch()).sum());
    Savepoint savepoint = db.setSavepoint();
    insert.addBatch();
    say(failure(insert::executeBatch));
    db.rollback(savepoint);
    db.commit();
    sayRows(prepare(db, "SELECT count(*), max(id) FROM notes").executeQuery());
  }

  static void copies(Connection db) throws Exception {
    var copier = db.unwrap(PGConnection.class).getCopyAPI();
    say(copier.copyIn("COPY notes FROM STDIN (FORMAT csv)", new StringReader("-1,\"a,b\"\n-2,\n")));
    StringWriter out = new StringWriter();
    say(copier.copyOut("COPY (SELECT * FROM notes WHERE id < 0 ORDER BY id) TO STDOUT", out), out);
  }

  static void cancels(Connection db) throws Exception {
    PreparedStatement sleep = prepare(db, "SELECT pg_sleep(?)", 20);
    sleep.setQueryTimeout(1);
    say(failure(sleep::execute), db.isValid(5));
  }

  static void trainsAndPredicts(Connection db) throws Exception {
    prepare(db, """
        CREATE OR REPLACE MODEL fare USING linear_regression OPTIONS (label = 'fare', reg_param = ?)
        AS SELECT miles, fare FROM trips WHERE zone = ?""", 0.0, "airport").executeUpdate();
    PreparedStatement predict = db.prepareStatement("SELECT prediction FROM PREDICT(MODEL fare, (SELECT ? AS miles))");
    for (int miles = 0; miles < 8; miles++) {
      predict.setDouble(1, miles);
      ResultSet rows = predict.executeQuery();
      rows.next();
      double fare = rows.getDouble(1);
      if (!(Math.abs(fare - (10 + 3 * miles)) < 1e-3)) throw new Exception(miles + " miles cost " + fare);
    }
  }

  public static void main(String[] arguments) throws Exception {
    System.out.println("pgJDBC " + org.postgresql.Driver.class.getPackage().getImplementationVersion());
    step("logs in", JdbcClient::logsIn);
    step("lists tables and columns", JdbcClient::listsTablesAndColumns);
    step("answers every metadata call", JdbcClient::answersEveryMetadataCall);
    step("describes statements", JdbcClient::describesStatements);
    step("every type both ways", JdbcClient::everyTypeBothWays);
    step("fetches in parts", JdbcClient::fetchesInParts);
    step("batches and savepoints", JdbcClient::batchesAndSavepoints);
    step("copies", JdbcClient::copies);
    step("cancels", JdbcClient::cancels);
    if (System.getenv("SERVER").equals("hunch")) step("trains and predicts", JdbcClient::trainsAndPredicts);
  }
}
