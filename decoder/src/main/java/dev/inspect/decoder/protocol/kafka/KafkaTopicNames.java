package dev.inspect.decoder.protocol.kafka;

import dev.inspect.decoder.message.parse.Budget;
import java.util.LinkedHashMap;
import java.util.Map;
import org.jspecify.annotations.Nullable;

/**
 * The names of topics by their ids, for a whole run: a client learns them on one connection, and
 * uses the ids on others. Past the limit, the one unused longest is forgotten, and counted.
 */
final class KafkaTopicNames {
  static final int MAX = 4096;

  private final Budget budget;
  private final Map<String, String> names = new LinkedHashMap<>(16, 0.75f, true);

  KafkaTopicNames(Budget budget) {
    this.budget = budget;
  }

  void put(String id, String name) {
    names.put(id, name);
    if (names.size() > MAX) {
      names.remove(names.keySet().iterator().next());
      budget.count(Budget.Discard.REMEMBERED);
    }
  }

  @Nullable String get(String id) {
    return names.get(id);
  }
}
