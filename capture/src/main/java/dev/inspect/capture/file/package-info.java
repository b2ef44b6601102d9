/**
 * Capture files, in plain Java. {@link dev.inspect.capture.file.CaptureFile} reads pcap and pcapng,
 * compressed or not, from a file or a stream; {@link dev.inspect.capture.file.CaptureWriter} and
 * {@link dev.inspect.capture.file.RingWriter} write them.
 */
@NullMarked
package dev.inspect.capture.file;

import org.jspecify.annotations.NullMarked;
