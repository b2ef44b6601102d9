package dev.inspect.cli.child;

import dev.inspect.capture.Summary;
import dev.inspect.capture.linux.Privileges;
import dev.inspect.capture.linux.Program;
import dev.inspect.cli.options.PipelineOptions;
import dev.inspect.cli.options.RootOptions;
import dev.inspect.cli.options.Subject;
import dev.inspect.cli.run.Console;
import dev.inspect.cli.run.Descriptor;
import dev.inspect.decoder.keys.Undecrypted;
import dev.inspect.decoder.record.RecordSink;
import dev.inspect.decoder.view.View;
import java.io.Closeable;
import java.io.IOException;
import java.nio.file.Path;
import java.util.List;
import java.util.function.Predicate;
import org.jspecify.annotations.Nullable;

/** One command under watch, from the making of its key folder to the removal. */
final class CommandSession implements Subject, Closeable {
  private final Supervisor supervisor;
  private final Environment environment;
  private final RootOptions root;
  private final View view;
  private final boolean captures;
  private List<Path> keyLogs = List.of();
  private @Nullable KeyLogFolder keys;
  private @Nullable Janitor janitor;

  CommandSession(
      Supervisor supervisor, Environment environment, PipelineOptions options, boolean captures) {
    this.supervisor = supervisor;
    this.environment = environment;
    this.captures = captures;
    root = options.root();
    view = options.show();
  }

  /** Arranges for the command to log its keys. */
  void logKeys() throws IOException {
    KeyLogFolder folder = new KeyLogFolder();
    keys = folder;
    folder.fill(root.successor());
    keyLogs = folder.announceTo(environment);
  }

  @Override
  public @Nullable Predicate<Program> programs() {
    return captures ? supervisor::owns : null;
  }

  @Override
  public List<Path> keyLogs() {
    return keyLogs;
  }

  @Override
  public RecordSink arrange(RecordSink format) {
    return view == View.CALLS ? new FindingsLast(format) : format;
  }

  @Override
  public void start() throws IOException {
    // All that needed them is open by now.
    Privileges.clearThread();
    if (keys != null) {
      janitor = new Janitor(keys.path());
      supervisor.ignore(janitor.pid());
    }
    // A screen needs the terminal to itself.
    boolean screen = view == View.TOP;
    supervisor.start(
        environment,
        !screen || Descriptor.STDIN != Descriptor.TERMINAL,
        !screen || Descriptor.STDERR != Descriptor.TERMINAL);
    if (janitor != null) {
      janitor.keepFor(List.of(supervisor.pid()));
    }
  }

  @Override
  public void conclude(Summary summary, boolean nothingShown) {
    if (supervisor.pid() == 0) {
      return;
    }
    // An empty log is usual here, as most commands use no TLS.
    Summary rest = new Summary();
    summary
        .counts()
        .forEach(
            (what, count) -> {
              if (keyLogs.stream().noneMatch(log -> what.endsWith(log.toString()))) {
                rest.always(count, what);
              }
            });
    Console.say(rest.toString());
    String noKey = Undecrypted.NO_KEY.text();
    if (summary.counts().keySet().stream().anyMatch(what -> what.contains(noKey))) {
      Console.say(
          "a program logged no keys: have it append them to the file that $SSLKEYLOGFILE names");
      Console.detail("Go: open that file, and set tls.Config.KeyLogWriter to it");
      Console.detail("rustls: config.key_log = Arc::new(rustls::KeyLogFile::new())");
      Console.detail("Python: use ssl.create_default_context(), or set keylog_filename");
      Console.detail("Node: it writes them late, so do not call process.exit() at once");
      Console.detail("OpenSSL: call SSL_CTX_set_keylog_callback");
    } else if (nothingShown && view == View.CALLS) {
      Console.say("no calls to show: --show flows lists connections of any protocol");
    }
  }

  @Override
  public void close() throws IOException {
    supervisor.finish();
    List<Long> left = supervisor.survivors().stream().map(ProcessHandle::pid).toList();
    if (!left.isEmpty()) {
      Summary count = new Summary();
      count.count(left.size(), "descendant(s) of the command left running, and no longer watched");
      Console.say(count.toString());
    }
    if (keys != null && (janitor == null || !dismiss(janitor, left))) {
      // Root must not follow paths in a folder that is the user's.
      root.drop();
      dismiss(new Janitor(keys.path()), left);
    }
  }

  private static boolean dismiss(Janitor janitor, List<Long> left) {
    janitor.keepFor(left);
    return janitor.finish();
  }
}
