package dev.inspect.decoder.protocol.tls;

import static java.util.Objects.requireNonNull;

import dev.inspect.decoder.crypto.Aead;
import dev.inspect.decoder.crypto.CipherSuite;
import dev.inspect.decoder.crypto.Kdf;
import dev.inspect.decoder.crypto.RecordCipher;
import dev.inspect.decoder.crypto.Tls12Cipher;
import dev.inspect.decoder.keys.KeyLabel;
import dev.inspect.decoder.keys.KeySource;
import dev.inspect.decoder.keys.Undecrypted;
import org.jspecify.annotations.Nullable;

/**
 * Opens one side's records, following its changes of key. Records are numbered implicitly, so after
 * some have passed unread it finds its place again by trying the numbers that they may have taken.
 */
final class TlsDecryptor {
  static final int COST = Aead.COST + Handshake.COST / 2;

  /** How many records may pass unread. */
  private static final int MAX_UNREAD = 4096;

  /**
   * How many tries may fail, less a few for each that works. It bounds what a hostile gap costs.
   */
  private static final int MAX_TRIES = 4 * MAX_UNREAD;

  /** After how many failures in a row no more records are tried. */
  private static final int MAX_FAILURES = 4;

  /** The keys of TLS 1.3, in their order. TLS 1.2 stays in the handshake's. */
  private enum Epoch {
    EARLY,
    HANDSHAKE,
    APPLICATION
  }

  private final KeySource keys;
  private final Handshake handshake;
  private final boolean client;
  private Epoch epoch;
  private @Nullable RecordCipher cipher;
  private byte @Nullable [] secret;
  private long sequence;
  private int unread;
  private int tries = MAX_TRIES;
  private int failures;

  /** Whether the present key has opened a record. */
  private boolean proven;

  private boolean gapped;

  TlsDecryptor(KeySource keys, Handshake handshake, boolean client) {
    this.keys = keys;
    this.handshake = handshake;
    this.client = client;
    epoch = client && handshake.earlyDataOffered() ? Epoch.EARLY : Epoch.HANDSHAKE;
  }

  boolean isEarly() {
    return epoch == Epoch.EARLY && (handshake.serverRandom == null || isTls13());
  }

  boolean isTls13() {
    return handshake.serverRandom == null
        ? handshake.version != Handshake.TLS_12
        : handshake.version == Handshake.TLS_13;
  }

  private @Nullable CipherSuite suite() {
    return handshake.version == Handshake.TLS_13
        ? CipherSuite.ofTls13(handshake.suite)
        : handshake.version == Handshake.TLS_12 && !handshake.compressed
            ? CipherSuite.ofTls12(handshake.suite)
            : null;
  }

  /** Says why the next record's own key is not at hand, or returns null if it is. */
  @Nullable Undecrypted obstacle() {
    if (failures >= MAX_FAILURES) {
      return gapped ? Undecrypted.GAP : Undecrypted.WRONG_KEY;
    } else if (cipher != null) {
      return null;
    } else if (handshake.clientRandom == null || (handshake.serverRandom == null && !isEarly())) {
      return Undecrypted.HANDSHAKE_MISSED;
    } else if (isEarly()) {
      return secret(Epoch.EARLY) == null ? Undecrypted.NO_EARLY_KEY : null;
    } else if (suite() == null) {
      return Undecrypted.UNSUPPORTED;
    }
    return (isTls13() ? secret(epoch) : masterSecret()) == null ? Undecrypted.NO_KEY : null;
  }

  /** Whether a later key is at hand, as when a log has only the secrets of the application. */
  boolean hasLaterKey() {
    return handshake.serverRandom != null
        && isTls13()
        && suite() != null
        && epoch != Epoch.APPLICATION
        && (secret(Epoch.APPLICATION) != null || (isEarly() && secret(Epoch.HANDSHAKE) != null));
  }

  private byte @Nullable [] secret(Epoch of) {
    KeyLabel label =
        switch (of) {
          case EARLY -> KeyLabel.CLIENT_EARLY_TRAFFIC_SECRET;
          case HANDSHAKE ->
              client
                  ? KeyLabel.CLIENT_HANDSHAKE_TRAFFIC_SECRET
                  : KeyLabel.SERVER_HANDSHAKE_TRAFFIC_SECRET;
          case APPLICATION ->
              client ? KeyLabel.CLIENT_TRAFFIC_SECRET_0 : KeyLabel.SERVER_TRAFFIC_SECRET_0;
        };
    byte[] found = keys.find(requireNonNull(handshake.clientRandom), label);
    CipherSuite suite = of == Epoch.EARLY ? null : suite();
    // One of another length is half written.
    return found == null || suite == null || found.length == suite.secretLength() ? found : null;
  }

  /** Some programs log nothing when they resume a session, whose secret is then the first one's. */
  private byte @Nullable [] masterSecret() {
    byte[] found = keys.find(requireNonNull(handshake.clientRandom), KeyLabel.CLIENT_RANDOM);
    byte[] @Nullable [] names = handshake.sessionNames;

    for (int i = 0; found == null && !handshake.full && i < 2; i++) {
      found = names[i] == null ? null : keys.find(names[i], KeyLabel.CLIENT_RANDOM);
    }
    return found;
  }

  /**
   * Decrypts a record into an array as long. Returns its length there, or -1 if no key at hand
   * opens it.
   */
  int open(byte[] header, byte[] data, int at, int end, byte[] plain) {
    int length = cipher == null ? -1 : attempt(cipher, sequence, header, data, at, end, plain);
    if (length < 0 && handshake.clientRandom != null) {
      length =
          isTls13()
              ? openTls13(header, data, at, end, plain)
              : openTls12(header, data, at, end, plain);
    }
    if (length >= 0) {
      proven = true;
      gapped = false;
      failures = 0;
      unread = 0;
      tries = Math.min(MAX_TRIES, tries + 4);
    }
    return length;
  }

  private int openTls12(byte[] header, byte[] data, int at, int end, byte[] plain) {
    CipherSuite suite = suite();
    byte[] serverRandom = handshake.serverRandom;
    byte[] master = cipher != null ? null : masterSecret();
    if (master == null || suite == null || serverRandom == null) {
      return -1;
    }
    byte[] clientRandom = requireNonNull(handshake.clientRandom);
    RecordCipher fresh =
        Tls12Cipher.of(suite, master, clientRandom, serverRandom, client, handshake.encryptThenMac);
    int length = attempt(fresh, 0, header, data, at, end, plain);
    for (int i = 2; length >= 0 && !client && i < 4; i++) {
      if (handshake.sessionNames[i] != null) {
        keys.remember(handshake.sessionNames[i], master);
      }
    }
    return length;
  }

  /** Tries the epoch's key if it is new, and later ones if their change may have passed unseen. */
  private int openTls13(byte[] header, byte[] data, int at, int end, byte[] plain) {
    CipherSuite suite = handshake.serverRandom == null ? null : suite();
    for (Epoch next : Epoch.values()) {
      int order = next.compareTo(epoch);
      boolean due = order == 0 ? cipher == null : order > 0 && (unread > 0 || isEarly());
      byte[] found = due && (suite != null || next == Epoch.EARLY) ? secret(next) : null;
      for (CipherSuite tried : CipherSuite.TLS_13) {
        if (found != null
            && (next == Epoch.EARLY ? found.length == tried.secretLength() : tried == suite)) {
          int length = attempt(RecordCipher.tls13(tried, found), 0, header, data, at, end, plain);
          if (length >= 0) {
            epoch = next;
            secret = found;
            return length;
          }
        }
      }
    }
    if (epoch != Epoch.APPLICATION || unread == 0 || secret == null || suite == null) {
      return -1;
    }
    byte[] updated = updated(secret);
    int length = attempt(RecordCipher.tls13(suite, updated), 0, header, data, at, end, plain);
    secret = length < 0 ? secret : updated;
    return length;
  }

  private static byte[] updated(byte[] secret) {
    return Kdf.expand(secret, "traffic upd", secret.length);
  }

  /** Tries the numbers from {@code first}. If one works, the key becomes the present one. */
  private int attempt(
      RecordCipher tried, long first, byte[] header, byte[] data, int at, int end, byte[] plain) {
    for (int i = 0; i <= unread && (i == 0 || tries-- > 0); i++) {
      int length = tried.open(first + i, header, data, at, end, plain);
      if (length >= 0) {
        cipher = tried;
        sequence = first + i + 1;
        return length;
      }
    }
    return -1;
  }

  /** Notes a record that had its key and did not open, and says if it is the first in a row. */
  boolean failed() {
    return failures++ == 0;
  }

  /** Whether the present key is known to be right. */
  boolean proven() {
    return proven;
  }

  /** Whether a gap since the last record may be why the next does not open. */
  boolean gapped() {
    return gapped;
  }

  /** Says that up to {@code count} records have passed unread, perhaps in a {@code gap}. */
  void passed(long count, boolean gap) {
    unread = (int) Math.min(MAX_UNREAD, unread + count);
    gapped |= gap;
  }

  /** Whether records are of the application, as far as is known. */
  boolean carriesData() {
    return isTls13() ? epoch != Epoch.HANDSHAKE : proven;
  }

  /** How much of a record of {@code length} is content, or -1 if that is not known. */
  int contentLength(int length) {
    return cipher == null || cipher.overhead() < 0 ? -1 : length - cipher.overhead();
  }

  /** Takes TLS 1.2's change of cipher. */
  void changeCipher() {
    enter(Epoch.HANDSHAKE);
  }

  /** Takes the type of a handshake message that this side has sent. */
  void after(int type) {
    if (!isTls13()) {
      return;
    }
    CipherSuite suite = suite();
    if (type == HandshakeReader.CLIENT_HELLO) {
      enter(handshake.earlyDataOffered() ? Epoch.EARLY : Epoch.HANDSHAKE);
    } else if (type == HandshakeReader.END_OF_EARLY_DATA && epoch == Epoch.EARLY) {
      enter(Epoch.HANDSHAKE);
    } else if (type == HandshakeReader.FINISHED && epoch == Epoch.HANDSHAKE) {
      enter(Epoch.APPLICATION);
    } else if (type == HandshakeReader.KEY_UPDATE && secret != null && suite != null) {
      secret = updated(secret);
      cipher = RecordCipher.tls13(suite, secret);
      sequence = 0;
    }
  }

  private void enter(Epoch next) {
    epoch = next;
    cipher = null;
    secret = null;
    proven = false;
    unread = 0;
    failures = 0;
  }
}
