package dev.inspect.decoder.format.layout;

import dev.inspect.decoder.call.CallRecord;
import dev.inspect.decoder.call.Outcome;
import dev.inspect.decoder.message.MessageContent;
import dev.inspect.decoder.text.Units;

/** A call after its heading: its line, and with -v, -A or -X both of its sides. */
final class CallLayout {
  private CallLayout() {}

  static void print(CallRecord call, TextWriter out) {
    Outcome outcome = call.outcome();
    Style style =
        outcome == Outcome.OK
            ? Style.GOOD
            : outcome == Outcome.FAILED ? Style.ERROR : Style.WARNING;
    out.style(Style.PROTOCOL).ascii(call.protocol()).ascii("  ");
    out.style(Style.STRONG)
        .text(call.request().gist())
        .ascii("  ")
        .style(style)
        .ascii(outcome.word());
    CallRecord.Half response = call.response();
    if (response != null) {
      out.style(Style.PLAIN).ascii(": ").text(response.gist());
    }
    MessageLayout.latency(call.latency(), out);
    if (call.waited() >= 0) {
      out.style(Style.PLAIN).ascii(" after ").ascii(Units.duration(call.waited()));
    }
    if (response != null && response.length() > 0) {
      out.style(Style.DIM).ascii("  ").number(response.length()).ascii(" B");
    }
    if (call.retries() > 0) {
      out.style(Style.WARNING).ascii("  [sent ").number(call.retries() + 1).ascii(" times]");
    }
    MessageLayout.notes(call.notes(), out);
    out.trim().endLine();
    if (out.options().verbose() || !out.previews()) {
      print("  > ", call.request(), Style.of(call.from()), out);
      if (response != null) {
        print("  < ", response, Style.of(call.from().other()), out);
      }
    }
  }

  private static void print(String mark, CallRecord.Half half, Style color, TextWriter out) {
    out.style(color).ascii(mark).text(half.gist()).endLine();
    for (MessageContent part : half.parts()) {
      MessageLayout.head(part, out);
      MessageLayout.body(part, color, out);
      MessageLayout.trailers(part, out);
    }
    if (half.omitted() > 0) {
      out.style(Style.WARNING).ascii("    [").number(half.omitted());
      out.ascii(" more not kept: see --show messages]").endLine();
    }
  }
}
