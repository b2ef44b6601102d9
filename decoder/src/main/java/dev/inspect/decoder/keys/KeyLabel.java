package dev.inspect.decoder.keys;

/** The secrets that decryption needs, named as in a key log. */
public enum KeyLabel {
  /** The master secret of TLS 1.2. */
  CLIENT_RANDOM,
  CLIENT_EARLY_TRAFFIC_SECRET,
  CLIENT_HANDSHAKE_TRAFFIC_SECRET,
  SERVER_HANDSHAKE_TRAFFIC_SECRET,
  CLIENT_TRAFFIC_SECRET_0,
  SERVER_TRAFFIC_SECRET_0
}
