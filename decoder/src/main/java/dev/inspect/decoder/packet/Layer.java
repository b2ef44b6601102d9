package dev.inspect.decoder.packet;

import dev.inspect.decoder.record.Field;
import dev.inspect.decoder.record.FieldVisitor;
import dev.inspect.decoder.record.Synopsis;
import org.jspecify.annotations.Nullable;

/** One protocol's header: how to get past it, and what is in it. Layers hold no packet's state. */
abstract class Layer {
  /** The name in the tree of layers. */
  final String title;

  /** The packet's {@code proto} when it ends in this layer. */
  final String proto;

  /** Where the header's fields go in a record, if they do. */
  final @Nullable Field field;

  Layer(String title, String proto, @Nullable Field field) {
    this.title = title;
    this.proto = proto;
    this.field = field;
  }

  /** Reads the header at the cursor and returns the next layer, or null if the rest is payload. */
  abstract @Nullable Layer decode(Cursor in, Packet packet);

  /** Gives the fields of a header that {@link #decode} took. */
  abstract void describe(Header header, FieldVisitor out);

  /** Gives the gist of a header that ends a packet, each word followed by a space. */
  void summarize(Header header, Packet packet, Synopsis out) {}
}
