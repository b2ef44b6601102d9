package dev.inspect.decoder.protocol.http;

import dev.inspect.decoder.message.parse.Account;
import dev.inspect.decoder.message.parse.Channel;
import dev.inspect.decoder.message.parse.Parser;
import dev.inspect.decoder.message.parse.Session;
import java.util.LinkedHashSet;
import java.util.List;
import java.util.Set;
import org.jspecify.annotations.Nullable;

/** One HTTP/3 connection (RFC 9114), whose streams QUIC has put in order. */
public final class Http3 {
  static final String NAME = "http3";
  static final String VERSION = "HTTP/3";
  static final int NO_ERROR = 0x100;

  private static final int QPACK_ERROR = 0x200;
  private static final List<String> ERRORS =
      List.of(
          "NO_ERROR",
          "GENERAL_PROTOCOL_ERROR",
          "INTERNAL_ERROR",
          "STREAM_CREATION_ERROR",
          "CLOSED_CRITICAL_STREAM",
          "FRAME_UNEXPECTED",
          "FRAME_ERROR",
          "EXCESSIVE_LOAD",
          "ID_ERROR",
          "SETTINGS_ERROR",
          "MISSING_SETTINGS",
          "REQUEST_REJECTED",
          "REQUEST_CANCELLED",
          "REQUEST_INCOMPLETE",
          "MESSAGE_ERROR",
          "CONNECT_ERROR",
          "VERSION_FALLBACK");
  private static final List<String> QPACK_ERRORS =
      List.of("DECOMPRESSION_FAILED", "ENCODER_STREAM_ERROR", "DECODER_STREAM_ERROR");

  /** What the two directions of a stream share. */
  final class Stream implements Session {
    final long id;
    final Http2Streams.Connection exchange = new Http2Streams.Connection(account, VERSION);
    private @Nullable Http3Reader ofClient;
    private @Nullable Http3Reader ofServer;
    boolean wasReset;

    private Stream(long id) {
      this.id = id;
    }

    @Override
    public Parser parser(Channel channel) {
      Http3Reader reader = new Http3Reader(channel, Http3.this, this);
      ofClient = channel.fromClient() ? reader : ofClient;
      ofServer = channel.fromClient() ? ofServer : reader;
      return reader;
    }
  }

  private final Account account;
  private final Qpack ofClient;
  private final Qpack ofServer;

  /** The readers whose headers need entries that have yet to come. */
  final Set<Http3Reader> blocked = new LinkedHashSet<>(2);

  /** If streams were {@code missed}, so were entries of the tables. */
  public Http3(Account account, boolean missed) {
    this.account = account;
    ofClient = new Qpack(account, missed);
    ofServer = new Qpack(account, missed);
  }

  /** Returns the reader of a stream. */
  public Session stream(long id) {
    return new Stream(id);
  }

  /** The table of the headers that a side sends. */
  Qpack table(boolean client) {
    return client ? ofClient : ofServer;
  }

  void unblock() {
    for (Http3Reader reader : List.copyOf(blocked)) {
      reader.resume(false);
    }
  }

  /**
   * Takes a side's request to end its {@code own} half of a stream, or else the other. With no
   * error, that only says that the rest of the request is not needed.
   */
  public void reset(Session session, Channel from, long code, boolean own) {
    Stream stream = (Stream) session;
    boolean endsRequest = own == from.fromClient();
    if (!stream.wasReset && (stream.id & 2) == 0 && !(endsRequest && (code == NO_ERROR || !own))) {
      stream.wasReset = true;
      stream.exchange.reset(from, (int) stream.id & Integer.MAX_VALUE, code);
      for (Http3Reader reader : new Http3Reader[] {stream.ofClient, stream.ofServer}) {
        if (reader != null) {
          reader.stop();
        }
      }
    }
  }

  public static String errorName(long code) {
    if (code >= NO_ERROR && code < NO_ERROR + ERRORS.size()) {
      return "H3_" + ERRORS.get((int) code - NO_ERROR);
    }
    return code >= QPACK_ERROR && code < QPACK_ERROR + QPACK_ERRORS.size()
        ? "QPACK_" + QPACK_ERRORS.get((int) code - QPACK_ERROR)
        : String.valueOf(code);
  }

  /** Reads what still waits as well as can be, and gives back the tables' memory. */
  public void end() {
    for (Http3Reader reader : List.copyOf(blocked)) {
      reader.resume(true);
    }
    ofClient.close();
    ofServer.close();
  }
}
