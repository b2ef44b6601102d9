package dev.inspect.capture.linux.ebpf;

import static java.nio.charset.StandardCharsets.US_ASCII;

import java.io.IOException;
import java.nio.ByteBuffer;
import java.nio.ByteOrder;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.Arrays;
import java.util.HashMap;
import java.util.Map;

/**
 * Where this kernel keeps the fields of its structures, from its own description of them (BTF). A
 * type is {@code | name 4 | count 2 | 1 | kind 1 | size or type 4 |}, then what its kind adds; for
 * a structure, {@code count} members of {@code | name 4 | type 4 | offset in bits 4 |}.
 */
public final class KernelTypes {
  private static final Path FILE = Path.of("/sys/kernel/btf/vmlinux");
  private static final int HEAD = 12;
  private static final int MEMBER = 12;
  private static final int STRUCT = 4;
  private static final int UNION = 5;
  private static final int TYPEDEF = 8;
  private static final int RESTRICT = 11;
  private static final int TYPE_TAG = 18;

  private final ByteBuffer bytes;
  private final int strings;
  private final Map<String, Integer> structs = new HashMap<>();

  /** Where each type begins, by its id. */
  private int[] types = new int[1 << 17];

  public KernelTypes() throws IOException {
    if (!Files.isReadable(FILE)) {
      throw new IOException("the kernel has no " + FILE);
    }
    bytes = ByteBuffer.wrap(Files.readAllBytes(FILE)).order(ByteOrder.nativeOrder());
    // | magic, version and flags 4 | header's length 4 | types' offset, length | strings' likewise
    int header = bytes.getInt(4);
    strings = header + bytes.getInt(16);
    int at = header + bytes.getInt(8);
    for (int end = at + bytes.getInt(12), id = 1; at < end; at += HEAD + tail(at), id++) {
      types = id < types.length ? types : Arrays.copyOf(types, 2 * id);
      types[id] = at;
      if (kind(at) == STRUCT) {
        structs.putIfAbsent(name(at), at);
      }
    }
  }

  private int tail(int type) throws IOException {
    return switch (kind(type)) {
      case 2, 7, 8, 9, 10, 11, 12, 16, 18 -> 0; // pointers, qualifiers, names, floats
      case 1, 14, 17 -> 4; // integers, variables, tags
      case 3 -> 12; // arrays
      case 6, 13 -> 8 * count(type); // enums, parameters
      case STRUCT, UNION, 15, 19 -> 12 * count(type); // and sections, wide enums
      default -> throw new IOException(FILE + " is of a newer kind than we know");
    };
  }

  /** Returns the offset of a field such as {@code ns.inum}, in bytes. */
  public int offset(String struct, String path) throws IOException {
    int type = struct(struct);
    int offset = 0;
    for (String name : path.split("\\.", -1)) {
      int[] member = member(type, name);
      if (member.length == 0) {
        throw new IOException("the kernel's " + struct + " has no " + path);
      }
      offset += member[0];
      type = member[1];
    }
    return offset;
  }

  public int size(String struct) throws IOException {
    return bytes.getInt(struct(struct) + 8);
  }

  private int struct(String name) throws IOException {
    Integer type = structs.get(name);
    if (type == null) {
      throw new IOException("the kernel has no struct " + name);
    }
    return type;
  }

  /** Returns a member's offset and type, or nothing. It looks inside members that have no name. */
  private int[] member(int type, String wanted) {
    int members = kind(type) == STRUCT || kind(type) == UNION ? count(type) : 0;
    for (int i = 0, at = type + HEAD; i < members; i++, at += MEMBER) {
      // The top byte may hold a bit field's width.
      int offset = (bytes.getInt(at + 8) & 0xff_ffff) / 8;
      int inner = plain(types[bytes.getInt(at + 4)]);
      String name = name(at);
      if (name.equals(wanted)) {
        return new int[] {offset, inner};
      }
      int[] nested = name.isEmpty() ? member(inner, wanted) : new int[0];
      if (nested.length > 0) {
        return new int[] {offset + nested[0], nested[1]};
      }
    }
    return new int[0];
  }

  /** Sees through typedefs and qualifiers. */
  private int plain(int type) {
    int kind = kind(type);
    boolean alias = (kind >= TYPEDEF && kind <= RESTRICT) || kind == TYPE_TAG;
    return alias ? plain(types[bytes.getInt(type + 8)]) : type;
  }

  private int kind(int type) {
    return bytes.getInt(type + 4) >>> 24 & 0x1f;
  }

  private int count(int type) {
    return bytes.getInt(type + 4) & 0xffff;
  }

  private String name(int at) {
    int start = strings + bytes.getInt(at);
    int end = start;
    while (bytes.get(end) != 0) {
      end++;
    }
    return new String(bytes.array(), start, end - start, US_ASCII);
  }
}
