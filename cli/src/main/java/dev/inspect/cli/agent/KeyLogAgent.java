package dev.inspect.cli.agent;

import java.lang.instrument.ClassFileTransformer;
import java.lang.instrument.Instrumentation;
import java.net.URL;
import java.net.URLClassLoader;
import java.security.ProtectionDomain;
import org.jspecify.annotations.Nullable;

/**
 * Installs a {@link SecretTap} when the first handshake begins. Any sooner, the JDK would read its
 * TLS properties before the program has set them.
 */
public final class KeyLogAgent implements ClassFileTransformer {
  private final Instrumentation instrumentation;
  private final String keyLog;
  private final URL[] jar = {KeyLogAgent.class.getProtectionDomain().getCodeSource().getLocation()};
  private boolean installed;

  private KeyLogAgent(String keyLog, Instrumentation instrumentation) {
    this.keyLog = keyLog;
    this.instrumentation = instrumentation;
  }

  /** The agent's argument is the file to append to. */
  public static void premain(String keyLog, Instrumentation instrumentation) {
    try {
      KeyLogAgent agent = new KeyLogAgent(keyLog, instrumentation);
      instrumentation.addTransformer(agent);
      for (Class<?> loaded : instrumentation.getAllLoadedClasses()) {
        agent.notice(loaded.getName().replace('.', '/'));
      }
    } catch (RuntimeException | LinkageError expected) {
      // Thrown from here, it would end the program. Its connections are reported as lacking keys.
    }
  }

  @Override
  public byte @Nullable [] transform(
      @Nullable ClassLoader loader,
      @Nullable String name,
      @Nullable Class<?> redefined,
      @Nullable ProtectionDomain domain,
      byte[] bytes) {
    notice(name);
    return null;
  }

  private void notice(@Nullable String loaded) {
    if ("sun/security/ssl/ClientHandshakeContext".equals(loaded)
        || "sun/security/ssl/ServerHandshakeContext".equals(loaded)) {
      install();
    }
  }

  private synchronized void install() {
    if (installed) {
      return;
    }
    installed = true;
    try {
      // In a loader of its own, so that the JDK's insides are not opened to the program too.
      new URLClassLoader(jar, null)
          .loadClass("dev.inspect.cli.agent.SecretTap")
          .getMethod("install", String.class, Instrumentation.class)
          .invoke(null, keyLog, instrumentation);
    } catch (ReflectiveOperationException | RuntimeException | LinkageError expected) {
      // This Java's TLS is built otherwise, or the program may not write the log.
    }
    instrumentation.removeTransformer(this);
  }
}
