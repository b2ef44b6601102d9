package dev.inspect.cli.child;

import static java.nio.charset.StandardCharsets.ISO_8859_1;
import static java.nio.charset.StandardCharsets.UTF_8;

import dev.inspect.capture.linux.User;
import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.Base64;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.Set;
import org.jspecify.annotations.Nullable;

/** The command's variables. They are kept as bytes, one to a char, since they need not be UTF-8. */
final class Environment {
  /** The launcher saves its environment in these, numbered, before it changes any of it. */
  private static final String SAVED = "INSPECT_ENVIRONMENT_";

  private static final Set<String> SET_BY_SUDO =
      Set.of("HOME", "USER", "LOGNAME", "SHELL", "MAIL", "PATH", "TERM");

  private final Map<String, String> variables;

  private Environment(Map<String, String> variables) {
    this.variables = variables;
  }

  /** What {@code user} would have had without us; if null, our own user. Call it as root. */
  static Environment of(@Nullable User user) throws IOException {
    Environment environment = new Environment(parse(received()));
    environment.remove("INSPECT_JAVA_OPTIONS");
    if (user != null) {
      environment.become(user);
    }
    return environment;
  }

  private static byte[] received() throws IOException {
    StringBuilder saved = new StringBuilder();
    for (int i = 0; System.getenv(SAVED + i) != null; i++) {
      saved.append(System.getenv(SAVED + i));
    }
    return saved.isEmpty()
        ? Files.readAllBytes(Path.of("/proc/self/environ"))
        : Base64.getDecoder().decode(saved.toString());
  }

  private static Map<String, String> parse(byte[] block) {
    Map<String, String> parsed = new LinkedHashMap<>();
    for (String entry : new String(block, ISO_8859_1).split("\0", -1)) {
      int equals = entry.indexOf('=');
      if (equals > 0) {
        parsed.putIfAbsent(entry.substring(0, equals), entry.substring(equals + 1));
      }
    }
    return parsed;
  }

  private void become(User user) {
    boolean invoker = text("SUDO_UID").equals(Integer.toUnsignedString(user.uid()));
    Map<String, String> before = invoker ? beforeSudo() : Map.of();
    variables.keySet().removeIf(name -> name.startsWith("SUDO_") || name.equals("MAIL"));
    String home = user.home();
    set("HOME", home == null ? "/" : home);
    for (String name : List.of("USER", "LOGNAME")) {
      set(name, user.name() == null ? Integer.toUnsignedString(user.uid()) : user.name());
    }
    // Any other difference is the user's own, as in "sudo NAME=value inspect".
    before.forEach(
        (name, value) -> {
          if (SET_BY_SUDO.contains(name) || !variables.containsKey(name)) {
            variables.put(name, value);
          }
        });
    remove("INSPECT_JAVA_OPTIONS");
  }

  /**
   * If sudo started us, what its user gave it. It withholds most of that to protect root, but the
   * command is that user's again, and needs their PATH, their virtual environment and the like.
   */
  private static Map<String, String> beforeSudo() {
    long parent = ProcessHandle.current().parent().map(ProcessHandle::pid).orElse(0L);
    Path process = Path.of("/proc/" + parent);
    try {
      boolean sudo = Files.readString(process.resolve("comm"), ISO_8859_1).equals("sudo\n");
      return sudo ? parse(Files.readAllBytes(process.resolve("environ"))) : Map.of();
    } catch (IOException e) {
      // Root in a container may lack CAP_SYS_PTRACE.
      return Map.of();
    }
  }

  /** A variable's value, or "". */
  String text(String name) {
    return new String(variables.getOrDefault(name, "").getBytes(ISO_8859_1), UTF_8);
  }

  void set(String name, String text) {
    variables.put(name, bytes(text));
  }

  /** Puts options before the user's own, which therefore win. */
  void prepend(String name, String options) {
    variables.merge(name, bytes(options), (own, ours) -> ours + " " + own);
  }

  void remove(String name) {
    variables.remove(name);
  }

  /** The folders in which to look for the command, as bytes. */
  String path() {
    return variables.getOrDefault("PATH", "/usr/local/bin:/usr/bin:/bin");
  }

  /** Each {@code NAME=value}, as bytes. */
  List<String> entries() {
    return variables.entrySet().stream().map(one -> one.getKey() + "=" + one.getValue()).toList();
  }

  static String bytes(String text) {
    return new String(text.getBytes(UTF_8), ISO_8859_1);
  }
}
