package dev.inspect.decoder.packet;

import dev.inspect.decoder.output.Key;

/** The field names that several layers use. */
final class Keys {
  static final Key CHECKSUM = Key.of("checksum");
  static final Key CODE = Key.of("code");
  static final Key DATA = Key.of("data");
  static final Key FLAGS = Key.of("flags");
  static final Key ID = Key.of("id");
  static final Key IP = Key.of("ip");
  static final Key KIND = Key.of("kind");
  static final Key LENGTH = Key.of("length");
  static final Key MORE_FRAGMENTS = Key.of("more_fragments");
  static final Key FRAGMENT_OFFSET = Key.of("fragment_offset");
  static final Key NAME = Key.of("name");
  static final Key NEXT_HEADER = Key.of("next_header");
  static final Key OPTIONS = Key.of("options");
  static final Key PROTOCOL = Key.of("protocol");
  static final Key SEQ = Key.of("seq");
  static final Key TRAFFIC_CLASS = Key.of("traffic_class");
  static final Key TTL = Key.of("ttl");
  static final Key VERSION = Key.of("version");
  static final Key VNI = Key.of("vni");

  private Keys() {}
}
