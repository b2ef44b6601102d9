package dev.inspect.decoder.flow;

import dev.inspect.decoder.packet.Endpoints;
import java.nio.ByteBuffer;
import java.security.MessageDigest;
import java.security.NoSuchAlgorithmException;
import java.util.Base64;

/**
 * Community ID, version 1 with seed 0 (github.com/corelight/community-id-spec).
 *
 * <pre>
 * SHA-1 of | seed 2 | lower address | upper address | protocol | 0 | lower port 2 | upper port 2 |
 * </pre>
 */
final class CommunityId {
  private CommunityId() {}

  static String of(FlowKey key) {
    byte[] address = new byte[16];
    ByteBuffer input = ByteBuffer.allocate(40).putShort((short) 0);
    input.put(address, 0, key.address(true, address));
    input.put(address, 0, key.address(false, address));
    input.put((byte) (key.tcp() ? Endpoints.TCP : Endpoints.UDP)).put((byte) 0);
    input.putShort((short) key.port(true)).putShort((short) key.port(false));
    try {
      MessageDigest sha1 = MessageDigest.getInstance("SHA-1");
      sha1.update(input.flip());
      return "1:" + Base64.getEncoder().encodeToString(sha1.digest());
    } catch (NoSuchAlgorithmException e) {
      throw new IllegalStateException("every Java runtime must have SHA-1", e);
    }
  }
}
