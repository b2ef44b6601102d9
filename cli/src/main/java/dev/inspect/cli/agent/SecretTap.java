package dev.inspect.cli.agent;

import static java.nio.charset.StandardCharsets.US_ASCII;

import java.io.FileOutputStream;
import java.io.IOException;
import java.io.OutputStream;
import java.lang.instrument.Instrumentation;
import java.lang.reflect.Field;
import java.lang.reflect.InvocationHandler;
import java.lang.reflect.InvocationTargetException;
import java.lang.reflect.Method;
import java.lang.reflect.Proxy;
import java.security.Key;
import java.util.Collections;
import java.util.Map;
import java.util.Set;
import javax.crypto.SecretKey;
import org.jspecify.annotations.Nullable;

/**
 * Stands in front of the JDK's generator of traffic keys for one TLS version. Every secret that a
 * key log needs passes through its {@code createKeyDerivation(handshake, secret)}.
 */
public final class SecretTap implements InvocationHandler {
  private static final String JSSE = "sun.security.ssl";

  private final Method create;
  private final Object generator;
  private final boolean tls13;
  private final String keyLog;
  private final Field helloRandom = field("HandshakeContext", "clientHelloRandom");
  private final Field randomBytes = field("RandomCookie", "randomBytes");

  private SecretTap(Class<?> type, Object generator, boolean tls13, String keyLog)
      throws ReflectiveOperationException {
    create =
        type.getMethod("createKeyDerivation", helloRandom.getDeclaringClass(), SecretKey.class);
    create.setAccessible(true);
    this.generator = generator;
    this.tls13 = tls13;
    this.keyLog = keyLog;
  }

  public static void install(String keyLog, Instrumentation instrumentation)
      throws ReflectiveOperationException {
    openPackage(instrumentation);
    Field slot = field("SSLTrafficKeyDerivation", "keyDerivationGenerator");
    if (slot.getType().getMethods().length != 1) {
      throw new NoSuchMethodException("a generator has methods that we could not pass on");
    }
    for (String name : new String[] {"TLS12", "TLS13"}) {
      Object version = field("SSLTrafficKeyDerivation", name).get(null);
      SecretTap tap =
          new SecretTap(slot.getType(), slot.get(version), name.equals("TLS13"), keyLog);
      slot.set(version, Proxy.newProxyInstance(null, new Class<?>[] {slot.getType()}, tap));
    }
  }

  /** By reflection, as Java 8 has no modules. */
  private static void openPackage(Instrumentation instrumentation)
      throws ReflectiveOperationException {
    for (Method method : Instrumentation.class.getMethods()) {
      if (method.getName().equals("redefineModule")) {
        Method module = Class.class.getMethod("getModule");
        Set<?> noSet = Collections.emptySet();
        Map<?, ?> noMap = Collections.emptyMap();
        Map<?, ?> opened =
            Collections.singletonMap(JSSE, Collections.singleton(module.invoke(SecretTap.class)));
        method.invoke(
            instrumentation, module.invoke(Object.class), noSet, noMap, opened, noSet, noMap);
      }
    }
  }

  private static Field field(String type, String name) throws ReflectiveOperationException {
    Field field = Class.forName(JSSE + "." + type, false, null).getDeclaredField(name);
    field.setAccessible(true);
    return field;
  }

  @Override
  public Object invoke(Object proxy, Method method, Object[] arguments) throws Throwable {
    try {
      log(arguments[0], (Key) arguments[1]);
    } catch (IOException | IllegalAccessException | RuntimeException expected) {
      // The key is in a token, or the log is closed to us: the handshake goes on without it.
    }
    try {
      return (method.equals(create) ? create : method).invoke(generator, arguments);
    } catch (InvocationTargetException e) {
      throw e.getCause();
    }
  }

  private void log(Object handshake, Key secret) throws IOException, IllegalAccessException {
    String label = tls13 ? label(secret.getAlgorithm()) : "CLIENT_RANDOM";
    // A key update has no hello, and its secrets follow from those that were logged.
    Object random = helloRandom.get(handshake);
    if (label != null && random != null) {
      StringBuilder line = new StringBuilder(label);
      appendHex((byte[]) randomBytes.get(random), line);
      appendHex(secret.getEncoded(), line);
      // Opened each time, so that a program that outlives the run keeps no hold on the keys.
      try (OutputStream out = new FileOutputStream(keyLog, true)) {
        out.write(line.append('\n').toString().getBytes(US_ASCII));
      }
    }
  }

  /** The JDK names a TLS 1.3 secret in place of its algorithm. */
  private static @Nullable String label(String name) {
    String side = name.startsWith("TlsClient") ? "CLIENT" : "SERVER";
    if (name.endsWith("HandshakeTrafficSecret")) {
      return side + "_HANDSHAKE_TRAFFIC_SECRET";
    }
    return name.endsWith("AppTrafficSecret") ? side + "_TRAFFIC_SECRET_0" : null;
  }

  private static void appendHex(byte[] bytes, StringBuilder line) {
    line.append(' ');
    for (byte b : bytes) {
      line.append(Character.forDigit(b >> 4 & 15, 16)).append(Character.forDigit(b & 15, 16));
    }
  }
}
