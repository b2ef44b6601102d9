package dev.inspect.decoder.view;

import java.util.List;
import java.util.Locale;

/** What a run's records are about. */
public enum View {
  PACKETS("n,time,proto,src,sport,dst,dport,len,payload_len,payload_text"),
  STREAMS("type,time,flow,proto,src,sport,dst,dport,offset,missing,payload_len,payload_text"),
  MESSAGES("type,time,flow,protocol,kind,src,sport,dst,dport,latency,summary"),
  CALLS(
      "type,time,flow,protocol,src,sport,dst,dport,operation,outcome,latency,request_len,response_len,summary"),
  FLOWS(
      "type,time,flow,proto,src,sport,dst,dport,duration,bytes_sent,bytes_received,rtt,state,findings.code"),
  /** It fills a board, and gives no records. */
  TOP("");

  private final String columns;

  View(String columns) {
    this.columns = columns;
  }

  /** The fields that matter most, which are the columns of CSV unless others are named. */
  public List<String> columns() {
    return List.of(columns.split(",", -1));
  }

  public String word() {
    return name().toLowerCase(Locale.ROOT);
  }

  public boolean readsMessages() {
    return this == MESSAGES || this == CALLS;
  }
}
