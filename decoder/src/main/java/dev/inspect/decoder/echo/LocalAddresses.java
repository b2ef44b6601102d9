package dev.inspect.decoder.echo;

import dev.inspect.capture.linux.Interface;
import dev.inspect.decoder.packet.Endpoints;
import java.io.IOException;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.List;
import org.jspecify.annotations.Nullable;

/** This host's own addresses, read again when an unknown one comes, at most ten times a second. */
final class LocalAddresses {
  private static final long REFRESH_NANOS = 100_000_000;

  @SuppressWarnings("ArrayRecordComponent") // Never compared or shared.
  private record Own(byte[] address, Interface owner) {}

  private final List<Own> own = new ArrayList<>();
  private long refreshed;

  LocalAddresses() throws IOException {
    refresh();
  }

  private void refresh() throws IOException {
    own.clear();
    for (Interface owner : Interface.all()) {
      owner
          .addresses()
          .forEach(assigned -> own.add(new Own(assigned.address().getAddress(), owner)));
    }
    refreshed = System.nanoTime();
  }

  /** Returns the index of the interface that has a packet's destination, or -1 if none has. */
  int owner(Endpoints ends, @Nullable String capturedOn) throws IOException {
    int index = find(ends, capturedOn);
    if (index < 0 && System.nanoTime() - refreshed > REFRESH_NANOS) {
      refresh();
      return find(ends, capturedOn);
    }
    return index;
  }

  /** Several interfaces may have one link-local address, so the one that captured comes first. */
  private int find(Endpoints ends, @Nullable String capturedOn) {
    int at = ends.destination();
    int index = -1;
    for (int i = 0; i < own.size(); i++) {
      Own candidate = own.get(i);
      byte[] address = candidate.address;
      // All of 127.0.0.0/8 is this host.
      int compared =
          address.length == 4 && address[0] == 127 && candidate.owner.loopback()
              ? 1
              : address.length;
      if (address.length == ends.addressLength()
          && Arrays.equals(address, 0, compared, ends.data(), at, at + compared)
          && (index < 0 || candidate.owner.name().equals(capturedOn))) {
        index = candidate.owner.index();
      }
    }
    return index;
  }
}
