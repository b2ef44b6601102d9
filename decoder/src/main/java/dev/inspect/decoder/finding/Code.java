package dev.inspect.decoder.finding;

import java.util.Locale;
import java.util.Set;

/** The kinds of finding. */
public enum Code {
  REFUSED,
  UNANSWERED,
  PORT_UNREACHABLE,
  UNREACHABLE,
  RESET,
  WRITE_AFTER_CLOSE,
  HALF_CLOSED,
  ZERO_WINDOW,
  RETRANSMISSIONS,
  PEER_VANISHED,
  NO_RESPONSE,
  CUT_SHORT,
  TLS_FAILED,
  WRONG_PROTOCOL,
  DNS_UNANSWERED,
  DNS_ERROR,
  MTU_BLACK_HOLE,
  ACCEPT_QUEUE_FULL,
  DELAYED_ACK,
  REPLY_FROM_OTHER_ADDRESS,
  FRAGMENTS_LOST,
  WRONG_ADDRESS,
  SOCKET_OVERFLOW,
  RELAY_FAILED,
  CAPTURE_GAP;

  private final String word = name().toLowerCase(Locale.ROOT);

  public String word() {
    return word;
  }

  /** Whether this is a cause of which the other, in the same flow, is only a symptom. */
  boolean explains(Code other) {
    Set<Code> symptoms =
        switch (this) {
          case ACCEPT_QUEUE_FULL ->
              Set.of(
                  UNANSWERED,
                  PEER_VANISHED,
                  RETRANSMISSIONS,
                  MTU_BLACK_HOLE,
                  NO_RESPONSE,
                  TLS_FAILED,
                  DNS_UNANSWERED,
                  HALF_CLOSED,
                  RESET,
                  WRITE_AFTER_CLOSE);
          case MTU_BLACK_HOLE ->
              Set.of(
                  PEER_VANISHED,
                  RETRANSMISSIONS,
                  NO_RESPONSE,
                  CUT_SHORT,
                  TLS_FAILED,
                  HALF_CLOSED,
                  RESET,
                  WRITE_AFTER_CLOSE);
          case WRONG_PROTOCOL ->
              Set.of(TLS_FAILED, NO_RESPONSE, CUT_SHORT, RESET, WRITE_AFTER_CLOSE);
          case TLS_FAILED -> Set.of(NO_RESPONSE, RESET, WRITE_AFTER_CLOSE);
          case PEER_VANISHED -> Set.of(NO_RESPONSE);
          case NO_RESPONSE -> Set.of(RESET, WRITE_AFTER_CLOSE, HALF_CLOSED);
          case CUT_SHORT -> Set.of(RESET, WRITE_AFTER_CLOSE);
          case REPLY_FROM_OTHER_ADDRESS,
              FRAGMENTS_LOST,
              PORT_UNREACHABLE,
              UNREACHABLE,
              WRONG_ADDRESS,
              SOCKET_OVERFLOW ->
              Set.of(DNS_UNANSWERED);
          default -> Set.of();
        };
    return symptoms.contains(other);
  }

  /** Whether bytes that this flow's receiver never acknowledged have surely not reached it. */
  boolean strandsBytes() {
    return this == MTU_BLACK_HOLE
        || this == PEER_VANISHED
        || this == WRITE_AFTER_CLOSE
        || this == ACCEPT_QUEUE_FULL;
  }
}
