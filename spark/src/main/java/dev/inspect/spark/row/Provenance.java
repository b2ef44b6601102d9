package dev.inspect.spark.row;

import org.apache.spark.unsafe.types.UTF8String;

/** Where the records of a run come from. */
public interface Provenance {
  /** The file of a record that has this time, which may be {@code Frame.NO_TIME}. */
  UTF8String file(long time);

  UTF8String ring();
}
