package dev.inspect.decoder.format.html;

import dev.inspect.decoder.finding.Code;

/** A kind of finding in a few words, and how bad it is. */
record Headline(Headline.Impact impact, String words) {
  /** The worst comes first. */
  enum Impact {
    FAILURE,
    WARNING,
    NOTE
  }

  static Headline of(Code code) {
    return switch (code) {
      case REFUSED -> failure("Connection refused");
      case UNANSWERED -> failure("No answer to connecting");
      case PORT_UNREACHABLE -> failure("UDP port unreachable");
      case UNREACHABLE -> failure("Host unreachable");
      case RESET -> failure("Connection reset");
      case WRITE_AFTER_CLOSE -> failure("Write after the other side closed");
      case PEER_VANISHED -> failure("The other end vanished");
      case NO_RESPONSE -> failure("No response to a request");
      case CUT_SHORT -> failure("Response cut short");
      case TLS_FAILED -> failure("TLS failed");
      case WRONG_PROTOCOL -> failure("The ends speak different protocols");
      case DNS_UNANSWERED -> failure("DNS query unanswered");
      case DNS_ERROR -> failure("DNS server error");
      case MTU_BLACK_HOLE -> failure("MTU black hole");
      case ACCEPT_QUEUE_FULL -> failure("The server's accept queue is full");
      case REPLY_FROM_OTHER_ADDRESS -> failure("Reply from another address");
      case FRAGMENTS_LOST -> failure("IP fragments lost");
      case WRONG_ADDRESS -> failure("The server listens on another address");
      case SOCKET_OVERFLOW -> failure("A socket overflowed");
      case RELAY_FAILED -> failure("The relay failed a client");
      case HALF_CLOSED -> new Headline(Impact.WARNING, "Left half closed");
      case ZERO_WINDOW -> new Headline(Impact.WARNING, "The receiver stopped reading");
      case RETRANSMISSIONS -> new Headline(Impact.WARNING, "Packets lost and sent again");
      case DELAYED_ACK -> new Headline(Impact.WARNING, "Writes wait for delayed ACKs");
      case CAPTURE_GAP -> new Headline(Impact.NOTE, "The capture has gaps");
    };
  }

  private static Headline failure(String words) {
    return new Headline(Impact.FAILURE, words);
  }
}
