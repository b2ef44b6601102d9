/**
 * Captures as a Spark table: {@code spark.read().format("pcap")}. On the driver, a {@link
 * dev.inspect.spark.PcapScan} deals files, splits and rings out to tasks. In a task, a {@link
 * dev.inspect.spark.PcapPartitionReader} runs the pipeline of the command on each, and hands its
 * records to Spark as rows.
 */
@NullMarked
package dev.inspect.spark;

import org.jspecify.annotations.NullMarked;
