package dev.inspect.relay.tunnel;

/** The two ends of a link, each with its files in the key folder. */
enum TunnelRole {
  SERVER("server"),
  AGENT("agent");

  static final String AUTHORITY_FILE = "ca.pem";

  final String title;

  TunnelRole(String title) {
    this.title = title;
  }

  String certificateFile() {
    return title + ".pem";
  }

  String keyFile() {
    return title + ".key";
  }
}
