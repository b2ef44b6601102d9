package dev.inspect.decoder.protocol.mysql;

import dev.inspect.capture.Wire;
import dev.inspect.decoder.message.parse.Channel;
import dev.inspect.decoder.message.parse.Cutoff;
import dev.inspect.decoder.message.parse.FramedParser;
import dev.inspect.decoder.message.parse.Message;
import dev.inspect.decoder.message.parse.Parser;

/** Splits one direction into packets. */
abstract class MysqlPackets extends FramedParser {
  static final int LONGEST = 0xff_ffff;

  final MysqlConnection connection;

  /** Whether these are the packets inside compressed ones. */
  private final boolean inflated;

  /** The number of the packet being read, or of its first part. */
  int sequence;

  private boolean continues;

  MysqlPackets(Channel channel, MysqlConnection connection, boolean inflated) {
    super(channel);
    this.connection = connection;
    this.inflated = inflated;
  }

  /** Makes the reader of this direction's packets once they are inflated. */
  abstract Parser inner(Channel child);

  static Message message(String kind, String summary) {
    return new Message(Mysql.NAME, kind, summary);
  }

  @Override
  protected final int header(byte[] data, int at, int end) {
    if (connection.follow(channel)
        || (!inflated && connection.inflate(channel, this::inner))
        || end - at < MysqlSignature.HEADER) {
      return at;
    }
    int length = MysqlSignature.length(data, at);
    sequence = continues ? sequence : Wire.u8(data, at + 3);
    continues = length == LONGEST;
    expect(length, continues);
    return at + MysqlSignature.HEADER;
  }

  @Override
  protected void lost(Cutoff why) {
    continues = false;
  }
}
