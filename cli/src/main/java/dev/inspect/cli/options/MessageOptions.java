package dev.inspect.cli.options;

import dev.inspect.cli.syntax.Flag;
import dev.inspect.cli.syntax.Option;
import dev.inspect.cli.syntax.OptionGroup;
import dev.inspect.cli.syntax.OptionSet;
import dev.inspect.decoder.message.parse.Budget;
import dev.inspect.decoder.protocol.Protocols;
import dev.inspect.decoder.view.Query;
import dev.inspect.decoder.view.View;
import java.nio.file.Path;
import java.util.List;

/** The options of the views that read messages. */
final class MessageOptions extends OptionSet {
  final List<String> assignments =
      repeated("--as", "PORT=PROTOCOL", String.class, "Read a port as {protocols}.");

  final List<Path> descriptorSets =
      repeated(
          "--proto", "FILE", Path.class, "Name gRPC's fields by a descriptor set, from protoc -o.");

  final Option<String> maxBody =
      option("--max-body", "SIZE", String.class, "The most of each message's body to keep (4MiB).");

  final Flag showSecrets =
      flag("--show-secrets", "Do not mask credentials and cookies in messages.");

  MessageOptions() {
    super(OptionGroup.VIEW);
  }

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
    if (maxBody.given()) {
      maxBody();
      UsageException.require(
          show.readsMessages(), "--max-body is for messages: add --show messages");
    }
  }

  private int maxBody() {
    String text = maxBody.orNull();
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
