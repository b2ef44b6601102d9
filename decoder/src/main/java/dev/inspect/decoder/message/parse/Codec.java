package dev.inspect.decoder.message.parse;

import java.io.IOException;

/** One kind of compression, undone as the data comes. It charges what it holds. */
interface Codec {
  /** Takes more data. The sink may throw, to stop it. */
  void feed(byte[] data, int at, int end, Output out) throws IOException;

  /** Gives what was held back. Unless this is the {@code last} of the data, it may give nothing. */
  default void flush(boolean last, Output out) throws IOException {}

  /** Whether the last block of the data has been read. */
  boolean ended();

  /** Frees what it holds, at once, as the collector is in no hurry with native memory. */
  void close();

  /** Takes plain bytes. */
  @FunctionalInterface
  interface Output {
    void write(byte[] data, int count) throws IOException;
  }
}
