package dev.inspect.decoder.protocol.kafka;

import dev.inspect.decoder.record.Field;
import dev.inspect.decoder.record.Schema;

/** The fields of Kafka's messages. */
final class KafkaFields {
  static final Schema SCHEMA = new Schema();

  static final Field ID = SCHEMA.add(Field.number("id", "The correlation id."));
  static final Field API =
      SCHEMA.add(Field.text("api", "The request's name, such as `Produce`; on its response too."));
  static final Field API_VERSION =
      SCHEMA.add(Field.number("api_version", "The request's version."));
  static final Field CLIENT_ID =
      SCHEMA.add(Field.text("client_id", "What the client calls itself."));
  static final Field GROUP_ID = SCHEMA.add(Field.text("group_id", "The consumer group."));
  static final Field TOPICS =
      SCHEMA.add(
          Field.text("topics", "The topics that it names, by id where the name is not known.")
              .repeated());
  static final Field RECORDS = SCHEMA.add(Field.number("records", "How many records it carries."));
  static final Field COMPRESSION =
      SCHEMA.add(Field.text("compression", "How its records are compressed."));
  static final Field ERROR_CODE =
      SCHEMA.add(Field.number("error_code", "The number of its first error."));

  private static final Schema PART = new Schema();
  static final Field TOPIC = PART.require(Field.text("topic", "The partition's topic."));
  static final Field PARTITION = PART.require(Field.number("partition", "Its number."));
  static final Field OFFSET =
      PART.add(
          Field.number("offset", "Where records were written, are asked for or are committed."));
  static final Field PART_RECORDS = PART.add(Field.number("records", "How many records are its."));
  static final Field PART_ERROR = PART.add(Field.text("error", "The name of its error."));
  static final Field PARTITIONS =
      SCHEMA.add(Field.object("partitions", "The partitions that it names.", PART).repeated());

  private KafkaFields() {}
}
