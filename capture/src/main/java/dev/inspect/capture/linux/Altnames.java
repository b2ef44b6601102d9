package dev.inspect.capture.linux;

import static java.nio.charset.StandardCharsets.UTF_8;

import com.sun.jna.Memory;
import com.sun.jna.NativeLong;
import java.nio.ByteBuffer;
import org.jspecify.annotations.Nullable;

/**
 * Finds an interface by one of its alternative names. They may be longer than if_nametoindex takes,
 * so it asks through rtnetlink(7).
 *
 * <pre>
 * header    | length 4 | type 2 | flags 2 | sequence 4 | port 4 |
 * link      | family 2 | type 2 | index 4 | flags 4 | change 4 |
 * attribute | length 2 | type 2 | value |
 * </pre>
 */
final class Altnames {
  private static final int AF_NETLINK = 16;
  private static final int SOCK_RAW = 3;
  private static final short NEW_LINK = 16;
  private static final short GET_LINK = 18;
  private static final short REQUEST = 1;
  private static final short ALTERNATIVE_NAME = 53;
  private static final int MAX_NAME = 127;
  private static final int TYPE = 4;
  private static final int INDEX = 20;
  private static final int ATTRIBUTES = 32;

  private Altnames() {}

  /** Returns the usual name of the interface, or null if none has this alternative one. */
  static @Nullable String resolve(String altname) {
    byte[] name = altname.getBytes(UTF_8);
    int socket = name.length > MAX_NAME ? -1 : Libc.socket(AF_NETLINK, SOCK_RAW | Libc.CLOEXEC, 0);
    if (socket < 0) {
      return null;
    }
    try (Memory message = new Memory(256)) {
      message.clear();
      int attribute = 4 + name.length + 1;
      ByteBuffer fields = message.getByteBuffer(0, message.size());
      fields.putInt(ATTRIBUTES + attribute).putShort(GET_LINK).putShort(REQUEST);
      fields.position(ATTRIBUTES).putShort((short) attribute).putShort(ALTERNATIVE_NAME).put(name);
      // Only the start of the answer matters, and the kernel discards the rest.
      boolean found =
          Libc.write(socket, message, new NativeLong(ATTRIBUTES + attribute)) > 0
              && Libc.read(socket, message, new NativeLong(message.size())) >= ATTRIBUTES
              && message.getShort(TYPE) == NEW_LINK;
      return found ? Interface.nameOf(message.getInt(INDEX)) : null;
    } finally {
      Libc.close(socket);
    }
  }
}
