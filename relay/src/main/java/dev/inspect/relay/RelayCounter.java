package dev.inspect.relay;

/** What a relay counts, in the words of the summary. */
public enum RelayCounter {
  CONNECTIONS("connection(s)"),
  SESSIONS("UDP session(s)"),
  BYTES_UP("byte(s) from clients"),
  BYTES_DOWN("byte(s) from targets"),
  FAILED("failed to connect"),
  RESET("reset"),
  IDLE("timed out idle"),
  CUT("cut at exit"),
  DENIED("request(s) denied"),
  BAD_REQUESTS("bad request(s)"),
  EVICTED("session(s) evicted"),
  DATAGRAMS_LOST("datagram(s) dropped"),
  UNAUTHENTICATED("unauthenticated peer(s) turned away"),
  LINKS_LOST("link(s) lost"),
  NOTICES_HIDDEN("notice(s) not shown");

  final String words;

  RelayCounter(String words) {
    this.words = words;
  }
}
