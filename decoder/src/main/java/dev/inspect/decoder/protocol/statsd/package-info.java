/**
 * StatsD, with the tags of Datadog, InfluxDB and Graphite. Each value is a message, so that metrics
 * can be selected and grouped.
 */
@NullMarked
package dev.inspect.decoder.protocol.statsd;

import org.jspecify.annotations.NullMarked;
