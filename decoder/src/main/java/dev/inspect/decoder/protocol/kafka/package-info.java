/**
 * Kafka's protocol. The layouts of all its messages, in every version, are a table that {@code
 * scripts/update-kafka-apis} makes, as the library that knows them is 10 MB.
 */
@NullMarked
package dev.inspect.decoder.protocol.kafka;

import org.jspecify.annotations.NullMarked;
