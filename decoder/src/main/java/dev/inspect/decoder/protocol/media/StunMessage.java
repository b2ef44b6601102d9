package dev.inspect.decoder.protocol.media;

import dev.inspect.capture.Wire;
import dev.inspect.decoder.message.parse.ByteReader;
import dev.inspect.decoder.message.parse.Malformed;
import dev.inspect.decoder.message.parse.Message;
import dev.inspect.decoder.message.parse.MessageFields;
import dev.inspect.decoder.message.parse.Payload;
import dev.inspect.decoder.message.parse.Phrase;
import dev.inspect.decoder.record.Field;
import dev.inspect.decoder.record.FieldVisitor;
import dev.inspect.decoder.record.Schema;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.HexFormat;
import java.util.List;
import java.util.Locale;
import org.jspecify.annotations.Nullable;

/**
 * One message, or a channel's data. The bytes of its attributes are never shown, as a message's
 * integrity is enough to guess the password by.
 *
 * <pre>
 * | class and method 2 | length 2 | cookie 4 | transaction 12 | attributes |
 * </pre>
 */
final class StunMessage {
  static final Schema FIELDS = new Schema();
  private static final Field METHOD =
      FIELDS.add(Field.text("method", "Such as `Binding` or `Allocate`."));
  private static final Field TRANSACTION =
      FIELDS.add(Field.text("transaction", "24 hex digits, or 32 in the STUN of RFC 3489."));
  private static final Field USER =
      FIELDS.add(Field.text("user", "The user's name; in ICE, the two ends' fragments."));
  private static final Field REALM =
      FIELDS.add(Field.text("realm", "The realm of the credentials."));
  private static final Field SOFTWARE =
      FIELDS.add(Field.text("software", "The sender's name for its program."));
  private static final Field ERROR_CODE = FIELDS.add(Field.number("error_code", "Such as 401."));
  private static final Field LIFETIME =
      FIELDS.add(Field.duration("lifetime", "How long the allocation lasts."));
  private static final Field CHANNEL =
      FIELDS.add(Field.number("channel_number", "The TURN channel."));
  private static final Field NOMINATED =
      FIELDS.add(Field.flag("nominated", "ICE chooses this pair of addresses."));

  /** The addresses that a message may give. */
  private enum Place {
    MAPPED("that the server saw the request come from"),
    RELAYED("that the TURN server relays from"),
    PEER("of the TURN client's peer");

    final String word = name().toLowerCase(Locale.ROOT);
    final String meaning;

    Place(String meaning) {
      this.meaning = meaning;
    }
  }

  private static final List<Place> PLACES = List.of(Place.values());
  private static final List<Field> ADDRESSES = new ArrayList<>();
  private static final List<Field> PORTS = new ArrayList<>();

  static {
    for (Place place : PLACES) {
      ADDRESSES.add(
          FIELDS.add(Field.address(place.word + "_address", "The address " + place.meaning + ".")));
      PORTS.add(
          FIELDS.add(
              Field.number(place.word + "_port", "The port of `" + place.word + "_address`.")));
    }
  }

  static final int REQUEST = 0;
  static final int SUCCESS = 2;
  static final int FAILURE = 3;
  static final int CHANNEL_DATA = 4;

  private static final int MAPPED_ADDRESS = 0x01;
  private static final int USERNAME = 0x06;
  private static final int ERROR_ATTRIBUTE = 0x09;
  private static final int CHANNEL_NUMBER = 0x0c;
  private static final int LIFETIME_ATTRIBUTE = 0x0d;
  private static final int XOR_PEER_ADDRESS = 0x12;
  private static final int DATA = 0x13;
  private static final int REALM_ATTRIBUTE = 0x14;
  private static final int XOR_RELAYED_ADDRESS = 0x16;
  private static final int XOR_MAPPED_ADDRESS = 0x20;
  private static final int PRIORITY = 0x24;
  private static final int USE_CANDIDATE = 0x25;
  private static final int SOFTWARE_ATTRIBUTE = 0x8022;

  private static final List<String> METHODS =
      List.of(
          "",
          "Binding",
          "SharedSecret",
          "Allocate",
          "Refresh",
          "",
          "Send",
          "Data",
          "CreatePermission",
          "ChannelBind",
          "Connect",
          "ConnectionBind",
          "ConnectionAttempt");
  private static final List<String> KINDS =
      List.of("request", "indication", "response", "response", "channel_data");
  private static final List<String> CLASSES =
      List.of(" request", " indication", " success", " error", "");

  final int messageClass;
  final String method;

  @Nullable Payload payload;

  private final byte[] data;
  private final int start;

  /** Each address by its place, after its port. */
  private final byte[][] places = new byte[PLACES.size()][];

  private String user = "";
  private String realm = "";
  private String software = "";
  private String error = "";
  private int errorCode;
  private int channel = -1;
  private long lifetime = -1;
  private boolean priority;
  private boolean nominated;
  private @Nullable String note;

  /** Takes bytes that {@link Stun#plausible} accepts. */
  StunMessage(byte[] data, int at, int end) {
    this.data = data;
    start = at;
    int type = Wire.u16(data, at);
    if (type >= 0x4000) {
      messageClass = CHANNEL_DATA;
      method = "";

      channel = type;
      payload = Payload.of(data, at + 4, at + 4 + Wire.u16(data, at + 2));
      return;
    }
    messageClass = classOf(data, at);
    int number = (type & 0xf) | (type >> 1 & 0x70) | (type >> 2 & 0xf80);
    method =
        number < METHODS.size() && !METHODS.get(number).isEmpty()
            ? METHODS.get(number)
            : "0x" + Integer.toHexString(number);

    ByteReader in = new ByteReader(Stun.NAME, data, at + Stun.HEADER, end);
    try {
      while (in.hasRemaining()) {
        int attribute = in.u16();
        int length = in.u16();
        attribute(attribute, in.slice(length));
        in.skip(Math.min(Stun.padded(length) - length, in.remaining()));
      }
    } catch (Malformed e) {
      note = "an attribute is cut short";
    }
  }

  /** The class of a message that is not a channel's data. */
  static int classOf(byte[] data, int at) {
    return (data[at] & 1) << 1 | (data[at + 1] >> 4 & 1);
  }

  /** In hex; a channel's data has none. */
  String transaction() {
    if (messageClass == CHANNEL_DATA) {
      return "";
    }
    int from = start + (Wire.i32(data, start + 4) == Stun.COOKIE ? 8 : 4);
    return HexFormat.of().formatHex(data, from, start + Stun.HEADER);
  }

  private void attribute(int type, ByteReader value) throws Malformed {
    switch (type) {
      case MAPPED_ADDRESS -> place(Place.MAPPED, address(value, false), false);
      case XOR_MAPPED_ADDRESS -> place(Place.MAPPED, address(value, true), true);
      case XOR_RELAYED_ADDRESS -> place(Place.RELAYED, address(value, true), false);
      case XOR_PEER_ADDRESS -> place(Place.PEER, address(value, true), false);
      case USERNAME -> user = value.rest();
      case REALM_ATTRIBUTE -> realm = value.terminated();
      case SOFTWARE_ATTRIBUTE -> software = value.terminated();
      case CHANNEL_NUMBER -> channel = value.u16();
      case LIFETIME_ATTRIBUTE -> lifetime = value.u32();
      case DATA ->
          payload = Payload.of(data, value.position(), value.position() + value.remaining());
      case PRIORITY -> priority = true;
      case USE_CANDIDATE -> nominated = true;
      case ERROR_ATTRIBUTE -> {
        value.skip(2);
        errorCode = (value.u8() & 7) * 100 + value.u8();
        error = value.terminated();
      }
      default -> {}
    }
  }

  @SuppressWarnings("EnumOrdinal") // An index into a table made from the same enum.
  private void place(Place place, byte[] address, boolean overrides) {
    if (overrides || places[place.ordinal()] == null) {
      places[place.ordinal()] = address;
    }
  }

  /** The mask is the cookie and the transaction, of which the port takes the start too. */
  private byte[] address(ByteReader value, boolean masked) throws Malformed {
    int length = 2 + ((value.u16() & 0xff) == 2 ? 16 : 4);
    byte[] bytes = Arrays.copyOfRange(data, value.skip(length), value.position());
    for (int i = 0; masked && i < length; i++) {
      bytes[i] ^= data[start + 4 + (i < 2 ? i : i - 2)];
    }
    return bytes;
  }

  /** Whether this tries a path for media (RFC 8445). */
  boolean isIceCheck() {
    return priority && messageClass == REQUEST;
  }

  Phrase summary() {
    Phrase out = new Phrase().words(method).words(CLASSES.get(messageClass));
    if (errorCode != 0) {
      out.words(" ").number(errorCode).text((" " + error).stripTrailing());
    }
    if (channel >= 0) {
      int digits = Math.max(1, (Integer.SIZE + 3 - Integer.numberOfLeadingZeros(channel)) / 4);
      out.words(method.isEmpty() ? "data on channel " : ", channel ").hex(channel, digits);
    }
    for (int i = 0; i < places.length; i++) {
      byte[] bytes = places[i];
      if (bytes != null) {
        out.words(", ")
            .words(PLACES.get(i).word)
            .words(" ")
            .endpoint(bytes, 2, bytes.length - 2, Wire.u16(bytes, 0));
      }
    }
    if (lifetime >= 0) {
      out.words(", lifetime ").number(lifetime).words(" s");
    }
    if (!user.isEmpty()) {
      out.words(", user ").text(user);
    }
    return nominated ? out.words(", nominated") : out;
  }

  Message message() {
    String transaction = transaction();
    Message message =
        new Message(Stun.NAME, KINDS.get(messageClass), summary().toString())
            .failed(messageClass == FAILURE)
            .note(note)
            .with(METHOD, method)
            .with(TRANSACTION, transaction)
            .with(USER, user)
            .with(REALM, realm)
            .with(SOFTWARE, software)
            .with(MessageFields.ERROR, error)
            .flag(NOMINATED, nominated)
            .with(this::describe)
            .details(
                () -> transaction.isEmpty() ? List.of() : List.of("transaction " + transaction));
    return payload == null ? message : message.payload(payload);
  }

  private void describe(FieldVisitor out) {
    for (int index = 0; index < places.length; index++) {
      byte[] bytes = places[index];
      if (bytes != null) {
        out.ip(ADDRESSES.get(index), bytes, 2, bytes.length - 2);
        out.number(PORTS.get(index), Wire.u16(bytes, 0));
      }
    }
    if (errorCode != 0) {
      out.number(ERROR_CODE, errorCode);
    }
    if (lifetime >= 0) {
      out.duration(LIFETIME, lifetime * 1_000_000_000);
    }
    if (channel >= 0) {
      out.number(CHANNEL, channel);
    }
  }
}
