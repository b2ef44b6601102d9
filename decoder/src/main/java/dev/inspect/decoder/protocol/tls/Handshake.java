package dev.inspect.decoder.protocol.tls;

import dev.inspect.decoder.keys.KeySource;
import dev.inspect.decoder.keys.Undecrypted;
import dev.inspect.decoder.message.parse.Account;
import dev.inspect.decoder.message.parse.Channel;
import dev.inspect.decoder.message.parse.Message;
import dev.inspect.decoder.message.parse.Request;
import dev.inspect.decoder.message.parse.Requests;
import dev.inspect.decoder.message.parse.Role;
import java.util.Arrays;
import org.jspecify.annotations.Nullable;

/** What both sides have agreed so far, on TCP or in QUIC, and the call that this makes. */
public final class Handshake {
  static final int TLS_12 = 0x0303;
  static final int TLS_13 = 0x0304;

  /** What this holds, with its readers. */
  public static final int COST = 640;

  private static final String CALL = "hello";

  private Requests<Request> calls;
  private @Nullable Request call;
  private int reasonsGiven;

  byte @Nullable [] clientRandom;
  byte @Nullable [] serverRandom;
  int version;
  int suite;
  boolean compressed;

  /** Whether either hello was seen. */
  boolean greeted;

  /** Whether keys were exchanged, as they are not when TLS 1.2 resumes a session. */
  boolean full;

  /** Whether a side's Finished was read, which takes a key. */
  private boolean finished;

  boolean encryptThenMac;

  /** What names the session in TLS 1.2: the id and the ticket offered, and those given. */
  final byte[] @Nullable [] sessionNames = new byte[4][];

  private String protocol = "";
  private boolean earlyData;
  private boolean earlyDataRefused;

  public Handshake(Account account) {
    calls = new Requests<>(account);
  }

  /** Forgets the call, after the account was cleared. */
  public void restart(Account account) {
    calls = new Requests<>(account);
    call = null;
  }

  public byte @Nullable [] clientRandom() {
    return clientRandom;
  }

  /** The number of the cipher suite, or 0 until the server's hello. */
  public int suite() {
    return serverRandom == null ? 0 : suite;
  }

  /** The application protocol chosen, or until then the client's first choice. */
  public String protocol() {
    return protocol;
  }

  boolean earlyDataOffered() {
    return earlyData;
  }

  /** Whether the server threw the early data away, so that the client sends it again. */
  public boolean earlyDataRefused() {
    return earlyDataRefused;
  }

  void clientHello(Channel channel, TlsHello hello, Message message) {
    KeySource keys = channel.keys();
    if (keys != null) {
      // Any call before it drew a request to retry, and this one will do.
      withdrawCall();
      if (hello.random != null && !Arrays.equals(hello.random, clientRandom)) {
        keys.hello(hello.random);
      }
    }
    greeted = true;
    full = false;
    clientRandom = hello.random;
    serverRandom = null;
    earlyData = hello.earlyData;
    protocol = hello.protocol();
    Arrays.fill(sessionNames, null);
    sessionNames[0] = hello.sessionId;
    sessionNames[1] = hello.ticket;
    call = new Request(channel.time(), ("handshake " + hello.sni()).strip());
    calls.put(CALL, call);
    channel.emit(message.asks(call));
  }

  /** With keys, the call stays open until it is known whether there are others inside it. */
  void serverHello(Channel channel, TlsHello hello, Message message) {
    greeted = true;
    earlyDataRefused |= earlyData && (hello.retry || hello.version() != TLS_13);
    if (!hello.retry && message.notes().isEmpty()) {
      serverRandom = hello.random;
      version = hello.version();
      suite = hello.suite;
      compressed = hello.compressed;
      encryptThenMac = hello.encryptThenMac;
      sessionNames[2] = hello.sessionId;
    }
    channel.emit(
        channel.keys() == null ? message.answers(takeCall()) : message.answers(call, Role.PART));
  }

  /** Takes the type of a whole message. */
  void after(int type) {
    full |= type == HandshakeReader.CLIENT_KEY_EXCHANGE;
    finished |= type == HandshakeReader.FINISHED;
  }

  /** Says that the connection has ended. */
  public void end() {
    if (finished) {
      withdrawCall();
    }
  }

  /** Takes the server's encrypted extensions. */
  void extensions(TlsHello said) {
    earlyDataRefused |= earlyData && !said.earlyData;
    protocol = said.protocol();
  }

  private @Nullable Request takeCall() {
    call = null;
    return calls.take(CALL);
  }

  /** Says that the connection was decrypted, so that its handshake is no call. */
  public void withdrawCall() {
    if (call != null) {
      call = null;
      calls.withdraw();
    }
  }

  /** Emits an alert. A fatal one ends the call, unless the client gave up before any answer. */
  public void alert(Channel channel, Message alert) {
    boolean ends = alert.failed() && (!channel.fromClient() || serverRandom != null);
    Request request = ends ? takeCall() : null;
    channel.emit(request == null ? alert : alert.belongsTo(request, Role.REPLY));
  }

  /** Says why something is not decrypted, once for each reason. */
  @SuppressWarnings("EnumOrdinal") // A set of them in an int.
  public void undecrypted(Channel channel, String carrier, Undecrypted why) {
    if ((reasonsGiven & 1 << why.ordinal()) != 0) {
      return;
    }
    reasonsGiven |= 1 << why.ordinal();
    channel.count(why);
    Message message =
        new Message(carrier, "undecrypted", "not decrypted: " + why.text())
            .with(Tls.REASON, why.word());
    Request request = why == Undecrypted.NO_EARLY_KEY ? null : takeCall();
    channel.emit(request == null ? message : message.belongsTo(request, Role.REPLY));
  }
}
