package dev.inspect.decoder.keys;

import org.jspecify.annotations.Nullable;

/** The secrets that a run has. A connection's are found by the 32 random bytes of its client. */
public interface KeySource {
  /** Whether there is any source of secrets so far. If not, nothing else is worth asking. */
  boolean any();

  /** Whether a secret that is lacking may yet come. */
  boolean growing();

  /** Takes in what the key logs have gained. */
  void refresh();

  /** A number that changes whenever a secret is added. */
  long version();

  byte @Nullable [] find(byte[] clientRandom, KeyLabel label);

  /** Keeps a master secret under 32 bytes that name its session, for when that is resumed. */
  void remember(byte[] session, byte[] masterSecret);

  /** Says that a connection has begun. */
  default void hello(byte[] clientRandom) {}
}
