package dev.inspect.decoder.protocol.kafka;

import dev.inspect.decoder.message.parse.ByteReader;
import dev.inspect.decoder.message.parse.Scan;
import dev.inspect.decoder.protocol.kafka.KafkaLayout.Meaning;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.Base64;
import java.util.LinkedHashSet;
import java.util.List;
import java.util.Set;
import java.util.regex.Pattern;
import org.jspecify.annotations.Nullable;

/** What a message's fields say, gathered as its layout is read. */
final class KafkaContent {
  static final int MAX_LISTED = 256;

  /** Kafka's own limit on a topic's name. */
  private static final int MAX_NAME = 249;

  private static final String NO_ID = "A".repeat(22);
  private static final Pattern PLAIN = Pattern.compile("[\\w.-]+");

  /** What a message says of one partition. */
  static final class Partition {
    final String topic;
    final long number;
    long offset = -1;
    int error;
    @Nullable KafkaRecords records;

    Partition(String topic, long number) {
      this.topic = topic;
      this.number = number;
    }
  }

  final Set<String> topics = new LinkedHashSet<>();
  final List<Partition> partitions = new ArrayList<>();
  String group = "";
  long acks = 1;
  long records = -1;
  String compression = "";

  /** Whether a count of records is too low, as an old compressed set counts as one. */
  boolean undercounted;

  boolean overflowed;

  /** The first error, and the words that came with it. */
  int error;

  String errorMessage = "";

  /** The names of topics by their ids, which this uses and adds to. */
  private final @Nullable KafkaTopicNames names;

  private int depth;
  private String topic = "";
  private String topicId = "";
  private int topicDepth = -1;
  private @Nullable Partition partition;
  private int partitionDepth = -1;

  /** An error that came before the number of its partition. */
  private int earlyError;

  KafkaContent(@Nullable KafkaTopicNames names) {
    this.names = names;
  }

  boolean namesPlainTopic() {
    return !topics.isEmpty()
        && topics.stream().allMatch(name -> PLAIN.matcher(name).matches() && !name.equals(NO_ID));
  }

  void enter() {
    depth++;
    earlyError = 0;
  }

  void leave() {
    if (depth == partitionDepth) {
      partition = null;
      partitionDepth = -1;
    }
    if (depth == topicDepth) {
      endTopic();
    }
    depth--;
  }

  /** Ends the latest topic, as the end of the message does too. */
  void endTopic() {
    if (names != null && !topic.isEmpty() && !topicId.isEmpty()) {
      names.put(topicId, topic);
    }
    String name = topicName();
    if (!name.isEmpty() && (topics.size() < MAX_LISTED || topics.contains(name))) {
      topics.add(name);
    } else {
      overflowed |= !name.isEmpty();
    }
    topic = "";
    topicId = "";
    topicDepth = -1;
  }

  private String topicName() {
    String known = names == null || !topic.isEmpty() ? null : names.get(topicId);
    return !topic.isEmpty() ? topic : known != null ? known : topicId;
  }

  void text(Meaning meaning, String value) {
    switch (meaning) {
      case TOPIC -> {
        if (!topic.isEmpty()) {
          endTopic();
        }
        topic = Scan.shorten(value, MAX_NAME);
        topicDepth = depth;
      }
      case GROUP -> group = group.isEmpty() ? Scan.shorten(value, MAX_NAME) : group;
      default -> errorMessage = errorMessage.isEmpty() && error != 0 ? value : errorMessage;
    }
  }

  void id(Meaning meaning, byte[] data, int at) {
    if (meaning == Meaning.TOPIC_ID) {
      // As Kafka's tools write it.
      String id =
          Base64.getUrlEncoder()
              .withoutPadding()
              .encodeToString(Arrays.copyOfRange(data, at, at + 16));
      if (!topicId.isEmpty()) {
        endTopic();
      }
      topicId = id.equals(NO_ID) ? "" : id;
      topicDepth = depth;
    }
  }

  void number(Meaning meaning, long value) {
    switch (meaning) {
      case ACKS -> acks = value;
      case PARTITION -> {
        partition = new Partition(topicName(), value);
        partition.error = earlyError;
        partitionDepth = depth;
        overflowed |= partitions.size() == MAX_LISTED;
        if (partitions.size() < MAX_LISTED) {
          partitions.add(partition);
        }
      }
      case OFFSET -> {
        if (partition != null) {
          partition.offset = value;
        }
      }
      case ERROR -> {
        error = error == 0 ? (int) value : error;
        earlyError = (int) value;
        if (partition != null) {
          partition.error = (int) value;
        }
      }
      default -> {}
    }
  }

  void records(ByteReader in) {
    KafkaRecords set = new KafkaRecords(in);
    records = Math.max(0, records) + set.count;
    compression = set.compression.isEmpty() ? compression : set.compression;
    undercounted |= set.undercounted;
    if (partition != null) {
      partition.records = set;
    }
  }
}
