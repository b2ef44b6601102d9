package dev.inspect.decoder.protocol.tls;

import dev.inspect.capture.Wire;
import dev.inspect.decoder.message.parse.ByteReader;
import dev.inspect.decoder.message.parse.Channel;
import dev.inspect.decoder.message.parse.Cutoff;
import dev.inspect.decoder.message.parse.Malformed;
import dev.inspect.decoder.message.parse.Message;
import java.util.List;
import java.util.function.IntConsumer;
import org.jspecify.annotations.Nullable;

/**
 * Reads one side's handshake messages. They are a stream of their own, which may be cut anywhere.
 *
 * <pre>
 * | type 1 | length 3 | content ...
 * </pre>
 */
public final class HandshakeReader {
  static final int CLIENT_HELLO = 1;
  static final int SERVER_HELLO = 2;
  static final int NEW_SESSION_TICKET = 4;
  static final int END_OF_EARLY_DATA = 5;
  static final int CLIENT_KEY_EXCHANGE = 16;
  static final int FINISHED = 20;
  static final int KEY_UPDATE = 24;
  private static final int ENCRYPTED_EXTENSIONS = 8;
  private static final int CERTIFICATE = 11;

  /** The most of one message that is kept. */
  private static final int MAX_KEPT = 64 << 10;

  private final Channel channel;
  private final Handshake handshake;
  private final IntConsumer ended;

  /** The message's header, as far as it has come. */
  private int header;

  private int headerSize;
  private int left;
  private byte @Nullable [] kept;
  private int keptSize;
  private boolean decrypted;

  /** {@code ended} is told the type of each whole message. */
  public HandshakeReader(Channel channel, Handshake handshake, IntConsumer ended) {
    this.channel = channel;
    this.handshake = handshake;
    this.ended = ended;
  }

  /** Takes the next bytes, which took a secret to read if they were {@code encrypted}. */
  public void read(byte[] data, int start, int end, boolean encrypted) {
    decrypted = encrypted;
    for (int at = start; at < end; ) {
      if (headerSize < 4) {
        header = header << 8 | Wire.u8(data, at++);
        if (++headerSize < 4) {
          continue;
        }
        begin();
      } else {
        int count = Math.min(end - at, left);
        if (kept != null) {
          int fitting = Math.min(count, kept.length - keptSize);
          System.arraycopy(data, at, kept, keptSize, fitting);
          keptSize += fitting;
        }
        left -= count;
        at += count;
      }
      if (left == 0) {
        finish(null);
        handshake.after(header >>> 24);
        ended.accept(header >>> 24);
      }
    }
  }

  private void begin() {
    int type = header >>> 24;
    left = header & 0xff_ffff;
    if (type == CLIENT_HELLO || type == FINISHED) {
      channel.handshake(type == CLIENT_HELLO);
    }
    boolean greets = type == CLIENT_HELLO || type == SERVER_HELLO;
    if (greets && left > MAX_KEPT) {
      channel.emit(Message.error(Tls.NAME, "a hello of " + left + " bytes is too long"));
    } else if (greets
        || type == CERTIFICATE
        || (type == ENCRYPTED_EXTENSIONS && decrypted)
        || (type == NEW_SESSION_TICKET && !decrypted && channel.keys() != null)) {
      kept = new byte[Math.min(left, MAX_KEPT)];
      keptSize = 0;
      channel.account().charge(kept.length);
    }
  }

  /** Emits what there is of the message being read; {@code why} says why that is not all. */
  public void finish(@Nullable Cutoff why) {
    byte[] content = kept;
    kept = null;
    headerSize = 0;
    left = 0;
    if (content == null) {
      return;
    }
    channel.account().charge(-content.length);
    ByteReader in = new ByteReader(Tls.NAME, content, 0, keptSize);
    int type = header >>> 24;
    if (type == CLIENT_HELLO) {
      TlsHello hello = new TlsHello(true);
      handshake.clientHello(channel, hello, marked(hello.read(in, why)));
    } else if (type == SERVER_HELLO) {
      TlsHello hello = new TlsHello(false);
      handshake.serverHello(channel, hello, marked(hello.read(in, why)));
    } else {
      try {
        other(type, in);
      } catch (Malformed e) {
        if (why == null) {
          channel.emit(marked(e.toMessage()));
        }
      }
    }
  }

  private void other(int type, ByteReader in) throws Malformed {
    if (type == CERTIFICATE) {
      boolean tls13 = decrypted && handshake.version != Handshake.TLS_12;
      channel.emit(marked(TlsCertificate.read(in, tls13)));
    } else if (type == NEW_SESSION_TICKET) {
      in.skip(4);
      handshake.sessionNames[3] = TlsHello.sessionName(in.slice(in.u16()));
    } else {
      TlsHello said = new TlsHello(false);
      said.extensions(in);
      handshake.extensions(said);
      if (!said.protocol().isEmpty()) {
        Message message =
            new Message(Tls.NAME, "encrypted_extensions", "server chose ALPN " + said.protocol());
        channel.emit(marked(message.with(Tls.ALPN, List.of(said.protocol()))));
      }
    }
  }

  private Message marked(Message message) {
    return message.decrypted(decrypted);
  }
}
