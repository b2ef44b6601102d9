import java.io.BufferedReader;
import java.io.IOException;
import java.io.InputStreamReader;
import java.nio.charset.StandardCharsets;
import org.apache.spark.sql.SparkSession;

/** Runs each line of SQL on stdin, and answers with a line: the result's first value, if any. */
final class SparkQueries {
  public static void main(String[] arguments) throws IOException {
    SparkSession session = SparkSession.builder().getOrCreate();
    var lines = new BufferedReader(new InputStreamReader(System.in, StandardCharsets.UTF_8));
    for (String line; (line = lines.readLine()) != null; ) {
      var rows = session.sql(line).collectAsList();
      System.out.println(rows.isEmpty() ? "" : rows.get(0).get(0));
    }
    session.stop();
  }
}
