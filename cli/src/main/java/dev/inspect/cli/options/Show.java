package dev.inspect.cli.options;

import java.util.List;

/** The views, each with its columns for CSV. */
public enum Show {
  PACKETS("n,time,proto,src,sport,dst,dport,len,payload_len,payload_text"),
  STREAMS("type,time,flow,proto,src,sport,dst,dport,offset,missing,payload_len,payload_text"),
  MESSAGES("type,time,flow,protocol,kind,src,sport,dst,dport,latency,summary"),
  FLOWS(
      "type,time,flow,proto,src,sport,dst,dport,duration,bytes_sent,bytes_received,rtt,state,findings.code"),
  /** It draws on the terminal, and prints no records. */
  TOP("");

  private final String columns;

  Show(String columns) {
    this.columns = columns;
  }

  public List<String> columns() {
    return List.of(columns.split(",", -1));
  }
}
