package dev.inspect.decoder.protocol.mysql;

import dev.inspect.decoder.message.parse.Channel;
import dev.inspect.decoder.message.parse.ChildStream;
import dev.inspect.decoder.message.parse.Cutoff;
import dev.inspect.decoder.message.parse.Decompressor;
import dev.inspect.decoder.message.parse.Match;
import dev.inspect.decoder.message.parse.Message;
import dev.inspect.decoder.message.parse.Parser;
import dev.inspect.decoder.message.parse.Session;
import org.jspecify.annotations.Nullable;

/**
 * Takes packets out of the compressed protocol.
 *
 * <pre>
 * | length 3 | sequence 1 | length when inflated 3, or 0 if it was left as it is | ...
 * </pre>
 */
final class MysqlInflater extends Parser {
  private static final int HEADER = 7;

  private final String compression;
  private final ChildStream packets;
  private @Nullable Decompressor decompressor;
  private boolean plain;

  /** How many bytes of the present packet have yet to come, as sent and when inflated. */
  private int awaited;

  private long owed;

  MysqlInflater(Channel channel, String compression, Session inner) {
    super(channel);
    this.compression = compression;
    packets = channel.open(inner);
  }

  @Override
  public int parse(byte[] data, int at, int end) {
    if (awaited == 0) {
      return end - at < HEADER ? at : header(data, at);
    }
    int stop = at + Math.min(awaited, end - at);
    awaited -= stop - at;
    if (plain) {
      give(data, at, stop);
    } else if (decompressor != null) {
      String problem = decompressor.feed(data, at, stop, this::give);
      if (problem != null) {
        channel.emit(Message.error(Mysql.NAME, "a compressed packet: " + problem));
        stopInflating();
      }
    }
    if (awaited == 0) {
      abandon(Cutoff.ERROR);
    }
    return stop;
  }

  private int header(byte[] data, int at) {
    awaited = MysqlSignature.length(data, at);
    int inflated = MysqlSignature.length(data, at + 4);
    plain = inflated == 0;
    owed = plain ? awaited : inflated;
    if (!plain && awaited > 0) {
      decompressor =
          new Decompressor(
              channel.account(),
              compression.equals("zstd")
                  ? Decompressor.Wrapper.ZSTD
                  : Decompressor.Wrapper.ZLIB_OR_NONE);
    }
    return at + HEADER;
  }

  private void give(byte[] data, int at, int end) {
    int count = (int) Math.min(owed, end - at);
    owed -= count;
    if (count > 0) {
      packets.data(data, at, at + count);
    }
  }

  private void stopInflating() {
    if (decompressor != null) {
      decompressor.close();
      decompressor = null;
    }
  }

  @Override
  public void abandon(Cutoff why) {
    stopInflating();
    if (!why.sent() && (owed > 0 || why.equals(Cutoff.GAP))) {
      packets.gap(why.equals(Cutoff.GAP) ? Integer.MAX_VALUE : owed);
    }
    awaited = 0;
    owed = 0;
  }

  @Override
  public Match resumesAt(byte[] data, int at, int end, After after) {
    // Only a packet that is its whole segment is surely one.
    return Match.of(
        after == After.SEGMENT
            && end - at > HEADER
            && MysqlSignature.length(data, at) == end - at - HEADER);
  }
}
