package dev.inspect.decoder.message;

import dev.inspect.decoder.flow.Side;
import java.nio.ByteBuffer;
import java.util.BitSet;
import java.util.HashMap;
import java.util.HashSet;
import java.util.Map;
import java.util.Set;
import org.jspecify.annotations.Nullable;

/** The ids by which a conversation's datagrams are known when they come from another address. */
final class ConnectionIds {
  /** A shorter id would be met by chance. */
  private static final int SHORTEST = 4;

  /** A conversation, and which of its sides sends the id. */
  record Claim(Conversation conversation, Side side) {}

  private final Map<ByteBuffer, Claim> claims = new HashMap<>();
  private final Map<Conversation, Set<ByteBuffer>> byConversation = new HashMap<>();
  private final BitSet lengths = new BitSet();

  void add(byte[] id, Conversation conversation, Side side) {
    if (id.length >= SHORTEST) {
      claims.put(ByteBuffer.wrap(id), new Claim(conversation, side));
      byConversation
          .computeIfAbsent(conversation, unused -> new HashSet<>(4))
          .add(ByteBuffer.wrap(id));
      lengths.set(id.length);
    }
  }

  void remove(byte[] id, Conversation conversation) {
    Set<ByteBuffer> own = byConversation.get(conversation);
    if (own != null && own.remove(ByteBuffer.wrap(id))) {
      release(ByteBuffer.wrap(id), conversation);
    }
  }

  void removeAll(Conversation conversation) {
    Set<ByteBuffer> own = byConversation.remove(conversation);
    if (own != null) {
      own.forEach(id -> release(id, conversation));
    }
  }

  private void release(ByteBuffer id, Conversation conversation) {
    claims.computeIfPresent(
        id, (unused, claim) -> claim.conversation == conversation ? null : claim);
  }

  /** Looks for an id after a datagram's first byte. */
  @Nullable Claim find(byte[] data, int at, int end) {
    Claim found = null;
    for (int n = lengths.nextSetBit(0);
        found == null && n >= 0 && n < end - at;
        n = lengths.nextSetBit(n + 1)) {
      found = claims.get(ByteBuffer.wrap(data, at + 1, n));
    }
    return found;
  }
}
