package dev.inspect.spark.row;

import dev.inspect.capture.Frame;
import dev.inspect.decoder.record.CommonFields;
import dev.inspect.decoder.record.Field;
import dev.inspect.decoder.record.NoFields;
import dev.inspect.decoder.record.TypedRecord;
import dev.inspect.decoder.text.Addresses;
import dev.inspect.decoder.text.Buffer;

/** The values of a record that pushed filters test. It asks for nothing that is costly. */
final class FilterValues extends NoFields {
  /** Stands for SQL's null; no port has it, and it is a frame's lack of a time too. */
  static final long ABSENT = Frame.NO_TIME;

  /** An address, which becomes text only if a filter gets as far as to look at it. */
  static final class End {
    private final byte[] address = new byte[16];
    private final Buffer text = new Buffer(64);
    int length;
    long port;

    private void set(byte[] data, int at, int count) {
      System.arraycopy(data, at, address, 0, count);
      length = count;
      text.clear();
    }

    Buffer text() {
      if (text.size() == 0) {
        Addresses.ip(text, address, 0, length);
      }
      return text;
    }
  }

  final End source = new End();
  final End destination = new End();
  long time;
  private int depth;

  void load(TypedRecord record) {
    source.length = 0;
    source.port = ABSENT;
    destination.length = 0;
    destination.port = ABSENT;
    time = ABSENT;
    record.describe(this);
  }

  @Override
  public void number(Field field, long value) {
    if (depth == 0 && field == CommonFields.SPORT) {
      source.port = value;
    } else if (depth == 0 && field == CommonFields.DPORT) {
      destination.port = value;
    }
  }

  @Override
  public void ip(Field field, byte[] data, int at, int length) {
    if (depth == 0 && field == CommonFields.SRC) {
      source.set(data, at, length);
    } else if (depth == 0 && field == CommonFields.DST) {
      destination.set(data, at, length);
    }
  }

  @Override
  public void time(Field field, long nanos) {
    if (depth == 0 && field == CommonFields.TIME) {
      time = nanos;
    }
  }

  @Override
  public void beginObject(Field field) {
    depth++;
  }

  @Override
  public void endObject() {
    depth--;
  }
}
