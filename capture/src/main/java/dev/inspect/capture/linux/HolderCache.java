package dev.inspect.capture.linux;

import java.util.Collection;
import java.util.HashSet;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.Set;

/** Who holds the sockets that were asked about. Finding out means listing every descriptor. */
final class HolderCache {
  static final int MAX_SOCKETS = 4096;
  private static final long FRESH_NANOS = 5_000_000_000L;

  private record Holders(List<Program> programs, long time) {}

  private final Map<Long, Holders> holders = new LinkedHashMap<>(16, 0.75f, true);
  private final TimeBudget budget;

  HolderCache(TimeBudget budget) {
    this.budget = budget;
  }

  List<Program> of(KernelSocket socket) {
    refresh(List.of(socket));
    Holders known = holders.get(socket.inode());
    return known == null ? List.of() : known.programs;
  }

  /** An earlier answer stands if the holders have ended since, or are no longer ours to see. */
  void refresh(Collection<KernelSocket> sockets) {
    long now = System.nanoTime();
    Set<Long> sought = new HashSet<>();
    for (KernelSocket socket : sockets) {
      Holders known = holders.get(socket.inode());
      if (socket.inode() != 0 && (known == null || now - known.time > FRESH_NANOS)) {
        sought.add(socket.inode());
      }
    }
    Map<Long, List<Program>> found =
        sought.isEmpty() ? null : budget.spend(() -> ProcFiles.holders(sought));
    if (found == null) {
      return;
    }
    for (Long inode : sought) {
      Holders known = holders.get(inode);
      List<Program> earlier = known == null ? List.of() : known.programs;
      holders.put(inode, new Holders(found.getOrDefault(inode, earlier), now));
      if (holders.size() > MAX_SOCKETS) {
        holders.remove(holders.keySet().iterator().next());
      }
    }
  }
}
