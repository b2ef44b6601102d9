package dev.inspect.cli.options;

import dev.inspect.decoder.message.parse.Budget;
import dev.inspect.decoder.protocol.Protocols;
import dev.inspect.decoder.view.Query;
import dev.inspect.decoder.view.View;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.List;
import org.jspecify.annotations.Nullable;
import picocli.CommandLine.Option;

/** The options of the views that read messages. */
final class MessageOptions {
  @Option(names = "--as", paramLabel = "PORT=PROTOCOL", description = "Read a port as {protocols}.")
  List<String> assignments = new ArrayList<>();

  @Option(
      names = "--proto",
      paramLabel = "FILE",
      description = "Name gRPC's fields by a descriptor set, from protoc -o.")
  List<Path> descriptorSets = new ArrayList<>();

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
  void check(View show) {
    if (!assignments.isEmpty()) {
      UsageException.parse("--as", () -> Protocols.map(assignments));
      UsageException.require(
          show != View.STREAMS, "--as does not change this view: use --show messages");
    }
    UsageException.require(
        descriptorSets.isEmpty() || show.readsMessages(),
        "--proto is for messages: add --show messages");
    if (maxBody != null) {
      maxBody();
      UsageException.require(
          show.readsMessages(), "--max-body is for messages: add --show messages");
    }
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

  Query.Messages query() {
    return new Query.Messages(assignments, maxBody(), descriptorSets);
  }
}
