package dev.inspect.cli.options;

import dev.inspect.decoder.message.MessageView;
import dev.inspect.decoder.message.Protocols;
import dev.inspect.decoder.message.parse.Budget;
import dev.inspect.decoder.packet.PacketReport;
import dev.inspect.decoder.packet.PacketSink;
import java.io.IOException;
import java.util.ArrayList;
import java.util.List;
import org.jspecify.annotations.Nullable;
import picocli.CommandLine.Option;

/** The options of the view of messages. */
final class MessageOptions {
  @Option(
      names = "--as",
      paramLabel = "PORT=PROTOCOL",
      description =
          "Read a port as http, http2, grpc, websocket, tls, dns, jsonrpc, nats, redis, data, lines,"
              + " delimiter:TEXT, netstring or length:offset=0,width=4,order=big,adjust=0.")
  List<String> assignments = new ArrayList<>();

  @Option(
      names = "--max-body",
      paramLabel = "SIZE",
      description = "The most of each message's body to keep (4MiB).")
  @Nullable String maxBody;

  @Option(
      names = "--show-secrets",
      description = "Do not mask credentials and cookies in messages.")
  boolean showSecrets;

  /** Throws a {@link UsageException} if the options do not fit the view. */
  void check(Show show) {
    if (!assignments.isEmpty()) {
      protocols();
      UsageException.require(
          show == Show.MESSAGES || show == Show.PACKETS,
          "--as does not change this view: use --show messages");
    }
    if (maxBody != null) {
      maxBody();
      UsageException.require(
          show == Show.MESSAGES, "--max-body is for messages: add --show messages");
    }
  }

  private Protocols protocols() {
    return UsageException.parse(
        "--as",
        () -> {
          Protocols protocols = new Protocols();
          assignments.forEach(protocols::assign);
          return protocols;
        });
  }

  private int maxBody() {
    String text = maxBody;
    long size =
        text == null
            ? Budget.DEFAULT_BODY
            : UsageException.parse("--max-body", () -> Quantities.size(text, 1));
    UsageException.require(
        size >= Budget.SMALLEST_BODY && size <= Budget.LARGEST_BODY,
        "--max-body must be from 1kB to 128MiB");
    return (int) size;
  }

  PacketSink messages(ViewContext context, FlowOptions flows) throws IOException {
    MessageView.Settings settings =
        new MessageView.Settings(
            protocols(),
            new Budget(maxBody()),
            context.grep(),
            showSecrets,
            context.live(),
            fault -> {});
    return new MessageView(
        context.printer(), settings, listeners -> flows.track(context, listeners));
  }

  /** Gives the packet view its summaries of known protocols. */
  PacketReport.Summarizer summarizer() {
    return protocols()::summarize;
  }
}
