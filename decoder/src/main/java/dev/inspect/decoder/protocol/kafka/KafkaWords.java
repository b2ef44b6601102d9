package dev.inspect.decoder.protocol.kafka;

import dev.inspect.decoder.message.parse.Message;
import dev.inspect.decoder.message.parse.MessageFields;
import dev.inspect.decoder.protocol.kafka.KafkaContent.Partition;
import dev.inspect.decoder.record.Field;
import dev.inspect.decoder.record.FieldVisitor;
import java.util.ArrayList;
import java.util.List;
import java.util.stream.Collectors;
import java.util.stream.Stream;

/** Puts a message's content into words and fields. */
final class KafkaWords {
  private static final int MAX_NAMED = 4;
  private static final int MAX_RECORDS = 20;

  private KafkaWords() {}

  /** The API, and its topic if there is just one. */
  static String operation(KafkaApi api, KafkaContent content) {
    return api.name() + (content.topics.size() == 1 ? " " + content.topics.iterator().next() : "");
  }

  static Message request(KafkaApi api, KafkaContent content) {
    String words =
        api.name()
            + " v"
            + api.version()
            + (content.group.isEmpty() ? "" : " group " + content.group);
    return describe(
        new Message(Kafka.NAME, "request", (words + " " + subject(api, content)).strip()),
        api,
        content);
  }

  static Message response(KafkaApi api, KafkaContent content) {
    String error = content.error == 0 ? "" : KafkaApi.error(content.error);
    String subject = subject(api, content);
    String words =
        (error.isEmpty()
                ? subject.isEmpty() ? "no error" : subject
                : error + (subject.isEmpty() ? "" : " for " + subject))
            + (content.errorMessage.isEmpty() || api.isSecret() ? "" : ": " + content.errorMessage);
    Message message =
        describe(new Message(Kafka.NAME, "response", words), api, content).about(api.name());
    return error.isEmpty()
        ? message
        : message
            .with(MessageFields.ERROR, error)
            .with(KafkaFields.ERROR_CODE, content.error)
            .failed(true);
  }

  /** Names the partitions of what carries records, and else the topics. */
  private static String subject(KafkaApi api, KafkaContent content) {
    boolean parted = api.key() == KafkaApi.PRODUCE || api.key() == KafkaApi.FETCH;
    int count = parted ? content.partitions.size() : content.topics.size();
    Stream<String> names =
        parted ? content.partitions.stream().map(KafkaWords::place) : content.topics.stream();
    String list = names.limit(MAX_NAMED).collect(Collectors.joining(", "));
    list +=
        count <= MAX_NAMED
            ? ""
            : " and " + (content.overflowed ? "many" : count - MAX_NAMED) + " more";
    return content.records < 0 ? list : list + ": " + records(content.records);
  }

  private static String place(Partition partition) {
    return partition.topic
        + "/"
        + partition.number
        + (partition.offset < 0 ? "" : " at " + partition.offset);
  }

  private static String records(long count) {
    return count + (count == 1 ? " record" : " records");
  }

  private static Message describe(Message message, KafkaApi api, KafkaContent content) {
    message
        .with(KafkaFields.API, api.name())
        .with(KafkaFields.API_VERSION, api.version())
        .with(KafkaFields.GROUP_ID, content.group)
        .with(KafkaFields.TOPICS, List.copyOf(content.topics))
        .with(KafkaFields.COMPRESSION, content.compression)
        .with(out -> partitions(content.partitions, out))
        .rendering(() -> lines(content.partitions))
        .note(api.layouts() == null ? "this version's fields are not known" : null)
        .note(content.undercounted ? "an old compressed set counts as one record" : null)
        .note(
            content.overflowed
                ? "only the first " + KafkaContent.MAX_LISTED + " topics and partitions are listed"
                : null);
    return content.records < 0 ? message : message.with(KafkaFields.RECORDS, content.records);
  }

  private static void partitions(List<Partition> partitions, FieldVisitor out) {
    if (partitions.isEmpty() || !out.wants(KafkaFields.PARTITIONS)) {
      return;
    }
    out.beginList(KafkaFields.PARTITIONS);
    for (Partition partition : partitions) {
      out.beginObject(Field.ITEM);
      out.text(KafkaFields.TOPIC, partition.topic);
      out.number(KafkaFields.PARTITION, partition.number);
      if (partition.offset >= 0) {
        out.number(KafkaFields.OFFSET, partition.offset);
      }
      if (partition.records != null) {
        out.number(KafkaFields.PART_RECORDS, partition.records.count);
      }
      if (partition.error != 0) {
        out.text(KafkaFields.PART_ERROR, KafkaApi.error(partition.error));
      }
      out.endObject();
    }
    out.endList();
  }

  private static String lines(List<Partition> partitions) {
    List<String> lines = new ArrayList<>();
    int room = MAX_RECORDS;
    for (Partition partition : partitions) {
      KafkaRecords set = partition.records;
      lines.add(
          place(partition)
              + (set == null ? "" : ": " + records(set.count))
              + (partition.error == 0 ? "" : ": " + KafkaApi.error(partition.error)));
      if (set != null) {
        int before = lines.size();
        set.list(lines, before + room);
        room -= lines.size() - before;
      }
    }
    return String.join("\n", lines);
  }
}
