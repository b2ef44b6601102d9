package dev.inspect.decoder.packet;

/** A packet's headers, outermost first. */
final class Headers {
  /** Real packets have fewer than twenty. */
  static final int MAX = 64;

  private final Header[] headers = new Header[MAX];
  private int count;

  Headers() {
    for (int i = 0; i < MAX; i++) {
      headers[i] = new Header();
    }
  }

  void clear() {
    count = 0;
  }

  int count() {
    return count;
  }

  Header get(int index) {
    return headers[index];
  }

  Header add(Layer layer, byte[] data, int at, int length) {
    Header header = headers[count++];
    header.layer = layer;
    header.data = data;
    header.at = at;
    header.length = length;
    return header;
  }
}
