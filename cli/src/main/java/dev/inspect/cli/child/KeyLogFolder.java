package dev.inspect.cli.child;

import dev.inspect.capture.FileErrors;
import dev.inspect.capture.PrivateFiles;
import dev.inspect.capture.linux.User;
import java.io.IOException;
import java.io.InputStream;
import java.nio.file.Files;
import java.nio.file.Path;
import java.nio.file.StandardOpenOption;
import java.nio.file.attribute.PosixFilePermissions;
import java.util.ArrayList;
import java.util.List;
import java.util.Objects;
import java.util.jar.Attributes;
import java.util.jar.JarEntry;
import java.util.jar.JarOutputStream;
import java.util.jar.Manifest;
import java.util.regex.Matcher;
import java.util.regex.Pattern;
import org.jspecify.annotations.Nullable;

/**
 * The folder that holds the command's key log and Java's agent, and the variables that name them.
 */
final class KeyLogFolder {
  /** Where the key log lies in the folder. */
  static final String LOG = "private/keys.log";

  private static final String AGENT = "dev/inspect/cli/agent/";
  private static final Pattern NODE_LOG =
      Pattern.compile("--tls[-_]keylog[= ]+(?:\"([^\"]*)\"|([^ \"]+))");

  private final Path folder;
  private final Path log;
  private final Path agent;

  /** Makes it empty, and in memory if it can. */
  KeyLogFolder() throws IOException {
    Path memory = Path.of("/dev/shm");
    Path parent = Files.isWritable(memory) ? memory : Path.of("/tmp");
    try {
      folder = Files.createTempDirectory(parent, "inspect-");
    } catch (IOException e) {
      throw FileErrors.writing(parent, e);
    }
    log = folder.resolve(LOG);
    agent = folder.resolve("agent.jar");
  }

  Path path() {
    return folder;
  }

  Path log() {
    return log;
  }

  /** Fills it, and only then gives it to {@code owner}, who could else put links in root's way. */
  void fill(@Nullable User owner) throws IOException {
    Path inner = log.resolveSibling("");
    try {
      PrivateFiles.createFolder(inner);
      PrivateFiles.open(log, StandardOpenOption.CREATE_NEW).close();
      writeAgent();
      // A Java that the command starts as another user would not run without its agent.
      Files.setPosixFilePermissions(agent, PosixFilePermissions.fromString("r--r--r--"));
      Files.setPosixFilePermissions(folder, PosixFilePermissions.fromString("rwx--x--x"));
      if (owner != null) {
        for (Path file : List.of(log, inner, folder)) {
          Files.setAttribute(file, "unix:uid", owner.uid());
        }
      }
    } catch (IOException e) {
      throw FileErrors.writing(folder, e);
    }
  }

  private void writeAgent() throws IOException {
    Manifest manifest = new Manifest();
    manifest.getMainAttributes().put(Attributes.Name.MANIFEST_VERSION, "1.0");
    manifest.getMainAttributes().putValue("Premain-Class", AGENT.replace('/', '.') + "KeyLogAgent");
    try (JarOutputStream jar = new JarOutputStream(Files.newOutputStream(agent), manifest)) {
      for (String name : List.of("KeyLogAgent.class", "SecretTap.class")) {
        jar.putNextEntry(new JarEntry(AGENT + name));
        try (InputStream in =
            KeyLogFolder.class.getResourceAsStream("/META-INF/agent/" + AGENT + name)) {
          Objects.requireNonNull(in, "the build lacks the agent").transferTo(jar);
        }
      }
    }
  }

  /** Has programs log their keys here, unless the user has named a place. Returns every log. */
  List<Path> announceTo(Environment environment) {
    List<Path> logs = new ArrayList<>(List.of(log));
    String own = environment.text("SSLKEYLOGFILE");
    if (own.isEmpty()) {
      environment.set("SSLKEYLOGFILE", log.toString());
    } else {
      follow(own, logs);
    }
    Matcher node = NODE_LOG.matcher(environment.text("NODE_OPTIONS"));
    if (node.find()) {
      follow(node.group(node.group(1) == null ? 2 : 1), logs);
    } else {
      environment.prepend("NODE_OPTIONS", "--tls-keylog=" + log);
    }
    environment.prepend("JAVA_TOOL_OPTIONS", "-javaagent:" + agent + "=" + log);
    return logs;
  }

  /** What we read from a pipe or a terminal, its own reader would lack. */
  private static void follow(String name, List<Path> logs) {
    Path file = Path.of(name).toAbsolutePath();
    boolean toCome = Files.notExists(file) && Files.isDirectory(file.resolveSibling(""));
    if ((toCome || Files.isRegularFile(file)) && !logs.contains(file)) {
      logs.add(file);
    }
  }
}
