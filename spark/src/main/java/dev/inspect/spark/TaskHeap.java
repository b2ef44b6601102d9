package dev.inspect.spark;

import dev.inspect.decoder.memory.Share;
import java.util.regex.Matcher;
import java.util.regex.Pattern;
import org.apache.spark.SparkConf;
import org.apache.spark.SparkEnv;

/** Gives each of the tasks that run at once in this process an equal part of its heap. */
final class TaskHeap {
  private static final Pattern LOCAL = Pattern.compile("local(?:\\[([0-9]+)\\b.*)?");

  private TaskHeap() {}

  /** Must come before the decoder is used, as some of its bounds are set when a class is loaded. */
  static void divide() {
    SparkEnv env = SparkEnv.get();
    if (env != null) {
      Share.divideAmong(slots(env.conf()));
    }
  }

  static int slots(SparkConf conf) {
    int cores = Runtime.getRuntime().availableProcessors();
    String master = conf.get("spark.master", "");
    Matcher local = LOCAL.matcher(master);
    if (local.matches()) {
      cores = local.group(1) == null ? 1 : Integer.parseInt(local.group(1));
    } else if (!master.startsWith("local[")) {
      // A standalone executor takes all of its machine's cores unless it is told otherwise.
      cores = conf.getInt("spark.executor.cores", master.startsWith("spark:") ? cores : 1);
    }
    return Math.max(1, (int) (cores / conf.getDouble("spark.task.cpus", 1)));
  }
}
