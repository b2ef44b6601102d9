package dev.inspect.decoder;

import dev.inspect.capture.FrameFilter;
import dev.inspect.decoder.packet.Packet;
import dev.inspect.decoder.select.Grep;
import java.util.function.Predicate;
import org.jspecify.annotations.Nullable;

/**
 * What a packet must pass to be selected.
 *
 * @param frames applied before decoding, as the kernel applies BPF
 * @param headers applied after decoding
 * @param grep applied to each packet's payload
 * @param count how many packets to select before the run ends
 */
public record Filters(
    FrameFilter frames, Predicate<Packet> headers, @Nullable Grep grep, long count) {
  public static final Filters NONE =
      new Filters(FrameFilter.ALL, packet -> true, null, Long.MAX_VALUE);
}
