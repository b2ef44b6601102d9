/**
 * Frames from the file systems of Hadoop. A task reads {@link dev.inspect.spark.file.Portion}s,
 * each with a pipeline of its own: a {@link dev.inspect.spark.file.Ring} of whole files, or a
 * {@link dev.inspect.spark.file.PacketSplit} that the {@link dev.inspect.spark.file.SplitPlanner}
 * has cut from a large file.
 */
@NullMarked
package dev.inspect.spark.file;

import org.jspecify.annotations.NullMarked;
