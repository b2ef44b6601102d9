package dev.inspect.decoder.conversation;

import dev.inspect.decoder.finding.Verdicts;
import dev.inspect.decoder.flow.Flow;
import dev.inspect.decoder.flow.FlowTracker;
import dev.inspect.decoder.flow.Limits;
import dev.inspect.decoder.flow.Side;
import dev.inspect.decoder.flow.StreamListener;
import dev.inspect.decoder.output.Printer;
import dev.inspect.decoder.select.Grep;
import java.nio.file.Path;
import java.util.function.Function;
import org.jspecify.annotations.Nullable;

/**
 * Says which flows are wanted, and what is wanted of them. What nobody asks for is not computed.
 */
public final class Conversations {
  final Limits limits;
  @Nullable Long only;
  @Nullable Side side;
  @Nullable Grep grep;
  @Nullable Path folder;
  @Nullable Printer announcer;
  @Nullable Function<Flow, StreamListener> listeners;
  @Nullable Verdicts verdicts;
  boolean prompt;

  public Conversations(Limits limits) {
    this.limits = limits;
  }

  /** Keeps only the flow with this number. */
  public Conversations only(@Nullable Long flow) {
    only = flow;
    return this;
  }

  /** Keeps only the bytes that this side sends. */
  public Conversations side(@Nullable Side side) {
    this.side = side;
    return this;
  }

  /** Keeps only the flows that a search of their bytes selects. */
  public Conversations matching(@Nullable Grep grep) {
    this.grep = grep;
    return this;
  }

  /** Writes the bytes to files in a folder. */
  public Conversations saveIn(@Nullable Path folder) {
    this.folder = folder;
    return this;
  }

  /** Prints each finding when it is seen. */
  public Conversations announce(Printer printer) {
    announcer = printer;
    return this;
  }

  /** Gives the bytes to listeners. */
  public Conversations bytes(Function<Flow, StreamListener> listeners) {
    this.listeners = listeners;
    return this;
  }

  /** Gives the findings to {@code verdicts}: with {@code prompt}, also as they are seen. */
  public Conversations verdicts(Verdicts verdicts, boolean prompt) {
    this.verdicts = verdicts;
    this.prompt = prompt;
    return this;
  }

  /**
   * Returns the sink for packets.
   *
   * @throws java.io.UncheckedIOException if the folder cannot be made
   */
  public FlowTracker open() {
    return new Router(this).tracker;
  }
}
