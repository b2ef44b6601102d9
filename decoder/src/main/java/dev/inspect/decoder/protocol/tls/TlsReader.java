package dev.inspect.decoder.protocol.tls;

import dev.inspect.capture.Wire;
import dev.inspect.decoder.keys.Undecrypted;
import dev.inspect.decoder.message.parse.Budget;
import dev.inspect.decoder.message.parse.Channel;
import dev.inspect.decoder.message.parse.ChildStream;
import dev.inspect.decoder.message.parse.Cutoff;
import dev.inspect.decoder.message.parse.Malformed;
import dev.inspect.decoder.message.parse.Match;
import dev.inspect.decoder.message.parse.Message;
import dev.inspect.decoder.message.parse.Parser;
import dev.inspect.decoder.message.parse.StreamProtocol;
import org.jspecify.annotations.Nullable;

/** Reads one direction's records. Encrypted ones are opened if there is a key, and never shown. */
final class TlsReader extends Parser {
  /** No record is shorter, so a gap hides at most its length over this. */
  private static final int MIN_RECORD = 22;

  /** How many records are allowed for where their bytes were not counted. */
  private static final int UNCOUNTED = 64;

  private final TlsConnection connection;
  private final Handshake handshake;
  private final HandshakeReader messages;
  private final byte[] header = new byte[TlsRecords.HEADER];
  private int left;

  /** Whether a change of cipher has been sent, or may have been. */
  private boolean encrypted;

  /** What opens the present record, if that is to be tried. */
  private @Nullable TlsDecryptor opener;

  /** Whether the record's own key is lacking, and it is tried only with later ones. */
  private @Nullable Undecrypted lacking;

  /** The record, if it comes in pieces. */
  private byte @Nullable [] pieces;

  /** How many encrypted records passed before there were any keys. */
  private long keyless;

  private boolean begun;

  /** Whether the place was lost among records, so that what is passed over is ciphertext. */
  private boolean adrift;

  TlsReader(Channel channel, TlsConnection connection) {
    super(channel);
    this.connection = connection;
    handshake = connection.handshake;
    messages = new HandshakeReader(channel, handshake, this::after);
    if (connection.restarted) {
      abandon(Cutoff.MEMORY);
    }
  }

  private void after(int type) {

    TlsDecryptor decryptor = connection.decryptor(channel);
    if (decryptor != null) {
      decryptor.after(type);
    }
  }

  private boolean joinedLate() {
    return !begun && !channel.startSeen() && handshake.clientRandom == null;
  }

  @Override
  public int parse(byte[] data, int at, int end) throws Malformed {
    if (left > 0) {
      return content(data, at, Math.min(end, at + left));
    } else if (end - at < TlsRecords.HEADER) {
      return at;
    }
    adrift |= joinedLate();
    if (!TlsRecords.isHeader(data, at)) {
      if (!adrift) {
        throw new Malformed(Tls.NAME, "not a TLS record");
      }
      int next = at + 1;
      while (next <= end - TlsRecords.HEADER && !TlsRecords.isDataHeader(data, next)) {
        next++;
      }
      return next;
    }
    return begin(data, at, end);
  }

  private int begin(byte[] data, int at, int end) {
    int type = data[at];
    int length = TlsRecords.length(data, at);
    int content = at + TlsRecords.HEADER;
    boolean peeks = type == TlsRecords.ALERT || type == TlsRecords.HANDSHAKE;
    if (peeks && end - content < Math.min(length, 5)) {
      return at;
    }
    if (type == TlsRecords.HANDSHAKE && encrypted && length >= 5) {
      // After a request to retry, TLS 1.3 sends a change of cipher that means nothing.
      boolean greets =
          data[content] == HandshakeReader.CLIENT_HELLO
              || data[content] == HandshakeReader.SERVER_HELLO;
      encrypted = !(greets && data[content + 1] == 0 && data[content + 4] == 3);
    }
    boolean hidden =
        type == TlsRecords.APPLICATION_DATA
            || (type == TlsRecords.ALERT
                ? length != 2
                : encrypted && type != TlsRecords.CHANGE_CIPHER_SPEC);
    opener = null;
    if (hidden && length > 0 && !prepare(type)) {
      return at;
    }
    System.arraycopy(data, at, header, 0, header.length);
    left = length;
    begun = true;
    adrift = false;
    if (type == TlsRecords.CHANGE_CIPHER_SPEC) {
      changeCipher();
    } else if (type == TlsRecords.ALERT && opener == null) {
      handshake.alert(
          channel,
          hidden
              ? TlsAlerts.hiddenAlert()
              : TlsAlerts.alert(data[content], Wire.u8(data, content + 1)));
    }
    return content;
  }

  private void changeCipher() {
    encrypted = true;
    keyless = 0;
    TlsDecryptor decryptor = connection.decryptor(channel);
    if (decryptor != null && !decryptor.isTls13()) {
      decryptor.changeCipher();
    }
  }

  /** Decides whether to open an encrypted record. Returns false to wait for its key. */
  private boolean prepare(int type) {
    TlsDecryptor decryptor = connection.decryptor(channel);
    if (decryptor == null) {
      keyless++;
      if (type == TlsRecords.APPLICATION_DATA && !handshake.greeted) {
        undecrypted(Undecrypted.HANDSHAKE_MISSED);
      }
      return true;
    }
    decryptor.passed(keyless, false);
    keyless = 0;
    lacking = decryptor.obstacle();
    boolean noKey = lacking == Undecrypted.NO_KEY || lacking == Undecrypted.NO_EARLY_KEY;
    if (lacking == null || (noKey && decryptor.hasLaterKey())) {
      opener = decryptor;
    } else if (noKey && channel.awaitKeys()) {
      return false;
    } else {
      lose(decryptor, 1, false);
      boolean cut = lacking == Undecrypted.HANDSHAKE_MISSED && connection.gapped;
      undecrypted(cut ? Undecrypted.GAP : lacking);
    }
    return true;
  }

  private void undecrypted(Undecrypted why) {
    handshake.undecrypted(channel, Tls.NAME, why);
  }

  private int content(byte[] data, int at, int end) {
    int length = TlsRecords.length(header, 0);
    int done = length - left;
    left -= end - at;
    if (opener == null) {
      if (header[0] == TlsRecords.HANDSHAKE && !encrypted) {
        messages.read(data, at, end, false);
      }
    } else if (done == 0 && left == 0) {
      open(opener, data, at, end);
    } else {
      if (pieces == null) {
        pieces = channel.account().budget().borrowIfRoomy(length);
        channel.account().charge(pieces.length);
      }
      byte[] record = pieces;
      System.arraycopy(data, at, record, done, end - at);
      if (left == 0) {
        dropPieces();
        open(opener, record, 0, length);
        channel.account().budget().giveBack(record);
      }
    }
    return end;
  }

  private void dropPieces() {
    channel.account().charge(pieces == null ? 0 : -pieces.length);
    pieces = null;
  }

  private void open(TlsDecryptor decryptor, byte[] data, int at, int end) {
    Budget budget = channel.account().budget();
    byte[] plain = budget.borrow(end - at);
    int length = decryptor.open(header, data, at, end, plain);
    if (length < 0) {
      refused(decryptor, end - at);
    } else {
      read(decryptor, plain, length);
    }
    budget.giveBack(plain);
  }

  private void read(TlsDecryptor decryptor, byte[] plain, int padded) {
    int type = header[0];
    int length = padded;
    if (decryptor.isTls13()) {
      for (type = 0; type == 0 && length > 0; ) {
        type = plain[--length];
      }
    }
    if (type == TlsRecords.HANDSHAKE) {
      messages.read(plain, 0, length, true);
    } else if (type == TlsRecords.APPLICATION_DATA && length > 0) {
      ChildStream child = connection.plaintext(channel, decryptor.isEarly());
      if (!decryptor.isEarly()) {
        handshake.withdrawCall();
      }

      child.data(plain, 0, length);
    } else if (type == TlsRecords.ALERT && length >= 2) {
      Message alert = TlsAlerts.alert(plain[0], Wire.u8(plain, 1)).decrypted(true);
      if (plain[1] == 0) {
        connection.close(channel.fromClient(), true);
      }
      handshake.alert(channel, alert);
    }
  }

  /** Reports a record that no key opened. */
  private void refused(TlsDecryptor decryptor, int length) {
    if (lacking == Undecrypted.NO_EARLY_KEY) {
      undecrypted(lacking);
    } else if (lacking == null && decryptor.gapped()) {
      if (header[0] == TlsRecords.APPLICATION_DATA && decryptor.failed()) {
        undecrypted(Undecrypted.GAP);
      }
    } else if (lacking == null && decryptor.failed()) {
      channel.emit(
          Message.error(Tls.NAME, "a record of " + length + " bytes fails its authentication"));
      if (!decryptor.proven()) {
        undecrypted(Undecrypted.WRONG_KEY);
      }
    }
    if (header[0] == TlsRecords.ALERT) {
      channel.emit(TlsAlerts.hiddenAlert());
    }
    lose(decryptor, 1, false);
  }

  /** Says that up to so many records have passed unread. */
  private void lose(TlsDecryptor decryptor, long records, boolean gap) {
    decryptor.passed(records, gap);
    if (decryptor.carriesData()) {
      connection.lose(channel.fromClient());
    }
  }

  @Override
  public boolean skip(long missing) {
    if (missing > left || (header[0] == TlsRecords.HANDSHAKE && !encrypted)) {
      TlsDecryptor decryptor = connection.decryptor(channel);
      if (decryptor != null) {
        decryptor.passed(missing / MIN_RECORD, true);
      }
      return false;
    }
    left -= (int) missing;
    if (opener != null) {
      dropPieces();
      undecrypted(Undecrypted.GAP);
      int content = opener.contentLength(TlsRecords.length(header, 0));
      if (content > 0 && opener.carriesData() && header[0] == TlsRecords.APPLICATION_DATA) {
        opener.passed(1, true);
        connection.plaintext(channel, opener.isEarly()).gap(content);
      } else {
        messages.finish(Cutoff.GAP);
        lose(opener, 1, true);
      }
      opener = null;
    }
    return true;
  }

  /** The bytes left unread are part of a record, so they are not shown. */
  @Override
  public void interrupt(byte[] data, int at, int end, Cutoff why) {
    abandon(why);
    if (!adrift && !encrypted && at < end && data[at] != TlsRecords.APPLICATION_DATA) {
      channel.unparsed(data, at, end);
    }
  }

  @Override
  public void abandon(Cutoff why) {
    messages.finish(why);
    dropPieces();
    left = 0;
    if (why.sent()) {
      handshake.end();
      return;
    }
    // What follows may be the middle of a handshake message; only a hello is worth reading.
    encrypted = true;
    adrift = !why.equals(Cutoff.ERROR);
    begun = true;
    connection.gapped |= adrift;
    TlsDecryptor decryptor = connection.decryptor(channel);
    if (decryptor != null) {
      if (decryptor.proven() && why.equals(Cutoff.GAP)) {
        undecrypted(Undecrypted.GAP);
      }
      lose(decryptor, UNCOUNTED, true);
    }
  }

  @Override
  public Match resumesAt(byte[] data, int at, int end, After after) {
    if (adrift || joinedLate()) {
      return Match.YES;
    } else if (data[at] < TlsRecords.CHANGE_CIPHER_SPEC || data[at] > TlsRecords.HEARTBEAT) {
      return Match.NO;
    }
    Match start = Match.prefix(after == After.SEGMENT ? "?\3???" : "\27\3\3??", data, at, end);
    return start == Match.YES ? Match.of(TlsRecords.isHeader(data, at)) : start;
  }

  @Override
  public @Nullable StreamProtocol upgraded() {
    return connection.survivor();
  }
}
