/**
 * Frames to packets. A {@link dev.inspect.decoder.packet.PacketDecoder} reads headers in place into
 * a reused {@link dev.inspect.decoder.packet.Packet}; damage becomes a note on the packet, never an
 * exception. A protocol is one {@code Layer} file and one line in {@code Layers}.
 */
@NullMarked
package dev.inspect.decoder.packet;

import org.jspecify.annotations.NullMarked;
