/**
 * Calls and their media: SIP with SDP, STUN and TURN, RTP and RTCP. The last three may share a port
 * with DTLS (RFC 7983), so one session reads a flow of any of them. RTP cannot be told by its
 * content: SDP or an ICE check says where it is.
 */
@NullMarked
package dev.inspect.decoder.protocol.media;

import org.jspecify.annotations.NullMarked;
