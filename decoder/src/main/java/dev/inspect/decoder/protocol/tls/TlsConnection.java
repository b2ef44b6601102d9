package dev.inspect.decoder.protocol.tls;

import dev.inspect.decoder.keys.KeySource;
import dev.inspect.decoder.message.parse.Account;
import dev.inspect.decoder.message.parse.Channel;
import dev.inspect.decoder.message.parse.ChildStream;
import dev.inspect.decoder.message.parse.Parser;
import dev.inspect.decoder.message.parse.Session;
import dev.inspect.decoder.message.parse.StreamProtocol;
import java.util.Arrays;
import org.jspecify.annotations.Nullable;

/** What the two directions of a TLS connection share. */
final class TlsConnection implements Session {
  final Handshake handshake;
  private final Account account;
  private @Nullable TlsDecryptor client;
  private @Nullable TlsDecryptor server;
  private @Nullable Session inner;
  private boolean innerIsEarly;
  private final @Nullable ChildStream[] children = new ChildStream[2];

  /** Whether a side's plaintext lacks its start. */
  private final boolean[] lost = new boolean[2];

  /** Whether a gap may have taken a hello. */
  boolean gapped;

  /** Whether the flow lost what it held to save memory, which leaves the keys. */
  boolean restarted;

  TlsConnection(Account account) {
    this.account = account;
    handshake = new Handshake(account);
  }

  @Override
  public Parser parser(Channel channel) {
    return new TlsReader(channel, this);
  }

  /** Returns a side's decryptor, if there are keys. */
  @Nullable TlsDecryptor decryptor(Channel channel) {
    TlsDecryptor known = channel.fromClient() ? client : server;
    KeySource keys = known == null ? channel.keys() : null;
    if (keys != null) {
      known = new TlsDecryptor(keys, handshake, channel.fromClient());
      account.chargeState(TlsDecryptor.COST);
      client = channel.fromClient() ? known : client;
      server = channel.fromClient() ? server : known;
    }
    return known;
  }

  /** Returns the stream for a side's plaintext, which may be {@code early} data. */
  ChildStream plaintext(Channel channel, boolean early) {
    if (innerIsEarly && !early && handshake.earlyDataRefused()) {
      // The client starts again from its first byte.
      close(true, false);
      inner = null;
    }
    if (inner == null) {
      inner = channel.recognition();
    }
    innerIsEarly = early;
    int side = channel.fromClient() ? 0 : 1;
    ChildStream child = children[side];
    if (child == null) {
      child = channel.openDecrypted(inner);
      children[side] = child;
      if (lost[side] && !handshake.earlyDataRefused()) {
        child.lose();
      }
    }
    return child;
  }

  /** Says that some of a side's plaintext is lacking. */
  void lose(boolean fromClient) {
    ChildStream child = children[fromClient ? 0 : 1];
    lost[fromClient ? 0 : 1] = child == null;
    if (child != null) {
      child.lose();
    }
  }

  /** Ends a side's plaintext. */
  void close(boolean fromClient, boolean closed) {
    ChildStream child = children[fromClient ? 0 : 1];
    children[fromClient ? 0 : 1] = null;
    if (child != null) {
      child.close(closed);
    }
  }

  /** Returns the protocol with which this connection goes on after its account is cleared. */
  StreamProtocol survivor() {
    return new Tls(this);
  }

  Session restart() {
    restarted = true;
    handshake.restart(account);
    inner = null;
    Arrays.fill(children, null);
    account.chargeState(
        (client == null ? 0 : TlsDecryptor.COST) + (server == null ? 0 : TlsDecryptor.COST));
    return this;
  }
}
