package dev.inspect.decoder.protocol.http;

import static java.util.Objects.requireNonNull;

import dev.inspect.capture.Wire;
import dev.inspect.decoder.message.parse.Budget;
import dev.inspect.decoder.message.parse.Channel;
import dev.inspect.decoder.message.parse.Cutoff;
import dev.inspect.decoder.message.parse.Headers;
import dev.inspect.decoder.message.parse.Malformed;
import dev.inspect.decoder.message.parse.Match;
import dev.inspect.decoder.message.parse.Message;
import dev.inspect.decoder.message.parse.Parser;
import dev.inspect.decoder.message.parse.Scan;
import dev.inspect.decoder.message.parse.StreamProtocol;
import java.io.ByteArrayOutputStream;
import org.jspecify.annotations.Nullable;

/** Reads one direction's HTTP/2 frames, and gives header blocks and data to its streams. */
final class Http2Reader extends Parser {
  private static final int END_STREAM = 0x01;
  private static final int END_HEADERS = 0x04;
  private static final int PADDED = 0x08;
  private static final int HAS_PRIORITY = 0x20;

  /** The most of one header block, compressed, that is decoded. */
  private static final int MAX_BLOCK = 256 << 10;

  /** The most of a GOAWAY that is read. */
  private static final int MAX_GOAWAY = 264;

  private final Http2Streams streams;
  private @Nullable Hpack hpack;

  /** Whether header blocks may have gone by unread. */
  private boolean missedHeaders;

  private int type;
  private int flags;
  private int stream;

  /** How much of the frame's content, and then of its padding, has yet to come. */
  private int left;

  private int padding;

  /** Whether none of the frame's content has come yet. */
  private boolean fresh;

  private @Nullable ByteArrayOutputStream block;
  private boolean blockEndsStream;
  private int promised;

  Http2Reader(Channel channel, Http2Streams.Connection connection, boolean upgraded) {
    super(channel);
    streams = new Http2Streams(channel, connection);
    missedHeaders = !upgraded && !channel.startSeen();
  }

  @Override
  public int parse(byte[] data, int at, int end) throws Malformed {
    if (left == 0 && padding > 0) {
      int count = Math.min(padding, end - at);
      padding -= count;
      return at + count;
    } else if (left == 0) {
      return frame(data, at, end);
    }
    int count = Math.min(left, end - at);
    if (type == Http2.DATA) {
      streams.data(stream, data, at, at + count, fresh ? left : 0);
      fresh = false;
    } else if (block != null) {
      block.write(data, at, count);
      channel.account().charge(2L * count);
    }
    passed(count);
    return at + count;
  }

  private int frame(byte[] data, int at, int end) throws Malformed {
    Match preface = Match.prefix(Http2.PREFACE, data, at, end);
    if (preface != Match.NO || end - at < Http2.FRAME_HEADER) {
      return preface == Match.YES ? at + Http2.PREFACE.length() : at;
    }
    int length = Http2.length(data, at);
    type = Wire.u8(data, at + 3);
    flags = Wire.u8(data, at + 4);
    stream = Wire.i32(data, at + 5) & Integer.MAX_VALUE;
    boolean opensBlock = type == Http2.HEADERS || type == Http2.PUSH_PROMISE;
    boolean padded = (opensBlock || type == Http2.DATA) && (flags & PADDED) != 0;
    int fixed = (padded ? 1 : 0) + fixedPart(length);
    int content = at + Http2.FRAME_HEADER;
    if (fixed > length
        || ((opensBlock || type == Http2.DATA) && stream == 0)
        || (type > Http2.CONTINUATION && length > 1 << 16)) {
      throw new Malformed(Http2.NAME, "not a valid frame");
    } else if ((block != null) != (type == Http2.CONTINUATION)) {
      throw new Malformed(Http2.NAME, "the frames of a header block are out of order");
    } else if (end - content < fixed) {
      return at;
    }
    padding = padded ? Wire.u8(data, content) : 0;
    left = length - fixed - padding;
    fresh = true;
    if (left < 0) {
      throw new Malformed(Http2.NAME, "a frame's padding is longer than the frame");
    }
    if (opensBlock) {
      block = new ByteArrayOutputStream();
      blockEndsStream = type == Http2.HEADERS && (flags & END_STREAM) != 0;
      promised =
          type == Http2.PUSH_PROMISE ? Wire.i32(data, content + fixed - 4) & Integer.MAX_VALUE : 0;
    } else if (type == Http2.RST_STREAM && stream != 0) {
      streams.reset(stream, Wire.u32(data, content));
    } else if (type == Http2.GOAWAY) {
      int last = Wire.i32(data, content) & Integer.MAX_VALUE;
      streams.goAway(
          last, Wire.u32(data, content + 4), Scan.string(data, content + 8, content + fixed));
    }
    if (block != null && block.size() + left > MAX_BLOCK) {
      channel.account().budget().count(Budget.Discard.HEADER);
      throw new Malformed(Http2.NAME, "a header block is over " + (MAX_BLOCK >> 10) + " KiB");
    }
    passed(0);
    return content + fixed;
  }

  /** How many bytes after the frame's header and padding length are read with it. */
  private int fixedPart(int length) {
    return switch (type) {
      case Http2.HEADERS -> (flags & HAS_PRIORITY) != 0 ? 5 : 0;
      case Http2.PUSH_PROMISE, Http2.RST_STREAM -> 4;
      case Http2.GOAWAY -> Math.max(8, Math.min(length, MAX_GOAWAY));
      default -> 0;
    };
  }

  private void passed(int count) {
    left -= count;
    if (left == 0 && type == Http2.DATA) {
      streams.frameEnd(stream, (flags & END_STREAM) != 0);
    } else if (left == 0 && block != null && (flags & END_HEADERS) != 0) {
      endBlock(takeBlock());
    }
  }

  private byte[] takeBlock() {
    byte[] bytes = requireNonNull(block).toByteArray();
    channel.account().charge(-2L * bytes.length);
    block = null;
    return bytes;
  }

  private void endBlock(byte[] bytes) {
    if (hpack == null) {
      hpack = new Hpack(channel.account(), missedHeaders);
    }
    Headers headers = new Headers(channel.account());
    String problem = hpack.decode(bytes, headers);
    if (problem != null) {
      forgetTable();
      headers.release();
      Message error =
          Message.error(Http2.NAME, "the headers of stream " + stream + " cannot be decoded");
      channel.emit(error.note(problem));
    } else if (promised != 0) {
      streams.promise(promised, headers);
    } else {
      streams.headers(stream, headers, blockEndsStream);
    }
  }

  private void forgetTable() {
    if (hpack != null) {
      hpack.close();
      hpack = null;
    }
    missedHeaders = true;
  }

  @Override
  public boolean skip(long missing) {
    if (block != null || missing > left + padding) {
      return false;
    }
    int count = (int) Math.min(missing, left);
    padding -= (int) missing - count;
    if (count > 0) {
      if (type == Http2.DATA) {
        streams.lose(stream, count);
        fresh = false;
      }
      passed(count);
    }
    return true;
  }

  @Override
  public void abandon(Cutoff why) {
    if (block != null) {
      takeBlock();
    }
    left = 0;
    padding = 0;
    streams.abandon(why);
    forgetTable();
  }

  /** One likely header will do at the start of a segment; elsewhere another must follow it. */
  @Override
  public Match resumesAt(byte[] data, int at, int end, After after) {
    if (after == After.SEGMENT && Match.prefix(Http2.PREFACE, data, at, end) == Match.YES) {
      return Match.YES;
    } else if (data[at] != 0 || end - at < Http2.FRAME_HEADER || !Http2.isLikely(data, at)) {
      return Match.NO;
    }
    int next = at + Http2.FRAME_HEADER + Http2.length(data, at);
    boolean followed = end - next >= Http2.FRAME_HEADER && Http2.isLikely(data, next);
    return Match.of(after == After.SEGMENT || next == end || followed);
  }

  @Override
  public void wake() {
    streams.wake();
  }

  @Override
  public StreamProtocol upgraded() {
    return new Http2();
  }
}
