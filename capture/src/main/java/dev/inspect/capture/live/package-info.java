/**
 * Everything that needs libpcap. {@link dev.inspect.capture.live.LiveSource} captures, {@link
 * dev.inspect.capture.live.Injector} sends frames, and {@link dev.inspect.capture.live.Bpf} applies
 * an expression to frames from any source. pcap4j opens and owns each live handle.
 */
@NullMarked
package dev.inspect.capture.live;

import org.jspecify.annotations.NullMarked;
