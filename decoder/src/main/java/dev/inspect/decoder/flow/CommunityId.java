package dev.inspect.decoder.flow;

import dev.inspect.decoder.packet.Endpoints;
import java.security.MessageDigest;
import java.security.NoSuchAlgorithmException;
import java.util.Base64;

/**
 * Community ID, version 1 with seed 0 (github.com/corelight/community-id-spec). It serves one
 * thread.
 *
 * <pre>
 * SHA-1 of | seed 2 | lower address | upper address | protocol | 0 | lower port 2 | upper port 2 |
 * </pre>
 */
public final class CommunityId {
  private final byte[] address = new byte[16];
  private final MessageDigest sha1;

  public CommunityId() {
    try {
      sha1 = MessageDigest.getInstance("SHA-1");
    } catch (NoSuchAlgorithmException e) {
      throw new IllegalStateException("every Java runtime must have SHA-1", e);
    }
  }

  public String of(Flow flow) {
    FlowKey key = flow.key;
    add(0);
    sha1.update(address, 0, key.address(true, address));
    sha1.update(address, 0, key.address(false, address));
    add((key.tcp() ? Endpoints.TCP : Endpoints.UDP) << 8);
    add(key.port(true));
    add(key.port(false));
    return "1:" + Base64.getEncoder().encodeToString(sha1.digest());
  }

  private void add(int twoBytes) {
    sha1.update((byte) (twoBytes >> 8));
    sha1.update((byte) twoBytes);
  }
}
