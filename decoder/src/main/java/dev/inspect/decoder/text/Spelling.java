package dev.inspect.decoder.text;

import java.util.Collection;
import org.jspecify.annotations.Nullable;

/** Guesses what a mistyped name was meant to be. */
public final class Spelling {
  private Spelling() {}

  /** Returns the known name that is closest, if it is close enough to suggest. */
  public static @Nullable String nearest(String typed, Collection<String> known) {
    String nearest = null;
    int least = Math.max(1, typed.replace("-", "").length() / 3) + 1;
    for (String name : known) {
      int distance = typed.length() > 4 && name.startsWith(typed) ? 1 : distance(typed, name);
      if (distance < least && name.length() > 2) {
        nearest = name;
        least = distance;
      }
    }
    return nearest;
  }

  /** Counts letters added, dropped, changed or swapped. */
  private static int distance(String a, String b) {
    int[][] cost = new int[a.length() + 1][b.length() + 1];
    for (int i = 0; i <= a.length(); i++) {
      for (int j = 0; j <= b.length(); j++) {
        if (i == 0 || j == 0) {
          cost[i][j] = i + j;
          continue;
        }
        int change = cost[i - 1][j - 1] + (a.charAt(i - 1) == b.charAt(j - 1) ? 0 : 1);
        cost[i][j] = Math.min(change, 1 + Math.min(cost[i - 1][j], cost[i][j - 1]));
        if (i > 1
            && j > 1
            && a.charAt(i - 1) == b.charAt(j - 2)
            && a.charAt(i - 2) == b.charAt(j - 1)) {
          cost[i][j] = Math.min(cost[i][j], cost[i - 2][j - 2] + 1);
        }
      }
    }
    return cost[a.length()][b.length()];
  }
}
