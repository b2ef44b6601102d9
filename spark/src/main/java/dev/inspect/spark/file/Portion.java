package dev.inspect.spark.file;

import java.io.Serializable;
import org.apache.hadoop.conf.Configuration;

/** What one pipeline reads. The driver makes it, and a task opens it. */
public sealed interface Portion extends Serializable permits Ring, PacketSplit {
  /** What it is called in a log. */
  String name();

  /** The file that it starts in. */
  StoredFile file();

  /** Where in that file. */
  long offset();

  /** How many stored bytes it has. */
  long length();

  PortionSource open(Configuration hadoop, FaultPolicy faults);
}
