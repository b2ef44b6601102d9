package dev.inspect.decoder.format.har;

import static java.nio.charset.StandardCharsets.US_ASCII;

import dev.inspect.capture.Summary;
import dev.inspect.decoder.call.CallRecord;
import dev.inspect.decoder.finding.FindingRecord;
import dev.inspect.decoder.format.Format;
import dev.inspect.decoder.format.JsonText;
import dev.inspect.decoder.format.Printer;
import dev.inspect.decoder.format.redact.Redaction;
import dev.inspect.decoder.message.parse.Secrets;
import dev.inspect.decoder.record.Masking;
import dev.inspect.decoder.record.RecordSink;
import dev.inspect.decoder.record.TypedRecord;
import dev.inspect.decoder.text.Buffer;
import java.io.IOException;
import java.io.OutputStream;
import java.util.Set;

/** Writes one archive, an entry a line. It is valid JSON once {@link #finish} has closed it. */
public final class HarWriter implements RecordSink {
  /** The protocols whose calls are entries: see {@code Query.Messages#callsOf}. */
  public static final Set<String> PROTOCOLS = Set.of("http", "http2", "http3", "grpc");

  private final OutputStream out;
  private final Printer printer;
  private final Summary findings = new Summary();

  /** {@code version} is that of this program. */
  public HarWriter(OutputStream out, Masking masking, String version) {
    this.out = out;
    printer = new Printer(out, buffer -> new Entries(buffer, Redaction.of(masking), version));
  }

  private static final class Entries implements Format {
    private final Buffer out;
    private final HarEntry entry;
    private String separator = "\n";

    Entries(Buffer out, Redaction redaction, String version) {
      this.out = out;
      JsonText json = new JsonText(out);
      entry = new HarEntry(json, redaction);
      json.object().key("log").object().key("version").text("1.2");
      json.key("creator")
          .object()
          .key("name")
          .text("inspect")
          .key("version")
          .text(version)
          .endObject();
      if (redaction != Redaction.NONE) {
        json.key("comment")
            .text("Values that look like secrets read " + Secrets.MASK + ". Others may remain.");
      }
      json.key("entries").list();
    }

    @Override
    public void write(TypedRecord record) {
      out.ascii(separator);
      entry.write((CallRecord) record);
      out.takeBack(',');
      separator = ",\n";
    }
  }

  @Override
  public void accept(TypedRecord record) {
    if (record instanceof CallRecord) {
      printer.accept(record);
    } else if (record instanceof FindingRecord found) {
      findings.count(1, found.finding().code().word() + " finding(s) left out (see --format html)");
    }
  }

  /** What writes the entries. */
  public Printer printer() {
    return printer;
  }

  @Override
  public boolean readsWholeCalls() {
    return true;
  }

  @Override
  public void flush() throws IOException {
    printer.flush();
  }

  @Override
  public void finish() throws IOException {
    printer.finish();
    out.write("\n]}}\n".getBytes(US_ASCII));
  }

  @Override
  public void summarize(Summary summary) {
    summary.add(findings);
  }
}
