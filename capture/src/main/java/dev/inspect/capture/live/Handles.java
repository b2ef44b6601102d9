package dev.inspect.capture.live;

import com.sun.jna.Pointer;
import dev.inspect.capture.CaptureException;
import dev.inspect.capture.Link;
import dev.inspect.capture.linux.Interface;
import java.io.IOException;
import java.util.List;
import java.util.Objects;
import java.util.function.UnaryOperator;
import org.pcap4j.core.PcapHandle;
import org.pcap4j.core.PcapNativeException;

/** Opens pcap4j handles, and explains why one will not open. */
final class Handles {
  static final String ANY = "any";
  private static final int NO_SUCH_DEVICE = -5;
  private static final int PERMISSION_DENIED = -8;
  private static final int NOT_UP = -9;
  private static final int DLT_RAW = 12;

  private Handles() {}

  /** Finds the interface that the user means. "any" has the index 0, as in Linux. */
  static Interface find(String name) throws IOException {
    Interface found = name.equals(ANY) ? null : Interface.find(name);
    if (found != null) {
      return found;
    }
    if (name.equals(ANY) || name.equals("0")) {
      return new Interface(ANY, 0, 0, List.of());
    }
    throw unknown(name);
  }

  static PcapHandle open(String name, UnaryOperator<PcapHandle.Builder> settings)
      throws IOException {
    Libpcap.require();
    try {
      return settings.apply(new PcapHandle.Builder(name)).build();
    } catch (PcapNativeException e) {
      throw switch (Objects.requireNonNullElse(e.getReturnCode(), 0)) {
        case NO_SUCH_DEVICE -> unknown(name);
        case PERMISSION_DENIED ->
            new CaptureException(
                "no permission to open "
                    + name
                    + ": run it with sudo, or allow your group once with:"
                    + " sudo install -m 750 -g $(id -gn) /usr/bin/setpriv /usr/local/lib/inspect-setpriv"
                    + " && sudo setcap cap_net_raw+p /usr/local/lib/inspect-setpriv",
                e);
        case NOT_UP -> new CaptureException(name + " is down: sudo ip link set " + name + " up", e);
        default ->
            new CaptureException(
                "cannot open "
                    + name
                    + " ("
                    + e.getMessage()
                    + "): try a smaller --buffer, or another interface",
                e);
      };
    }
  }

  private static CaptureException unknown(String name) throws IOException {
    List<String> names = Interface.all().stream().map(Interface::name).toList();
    return new CaptureException(
        "no interface is called '"
            + name
            + "': choose from "
            + String.join(", ", names)
            + ", "
            + ANY);
  }

  /** The link type as files number it. Of those that Linux gives, only raw IP differs. */
  static int linkType(PcapHandle handle) {
    int type = handle.getDlt().value();
    return type == DLT_RAW ? Link.RAW : type;
  }

  /** libpcap's own handle, which pcap4j keeps to itself. */
  static Pointer pointer(PcapHandle handle) {
    try {
      var field = PcapHandle.class.getDeclaredField("handle");
      field.setAccessible(true);
      return (Pointer) field.get(handle);
    } catch (ReflectiveOperationException e) {
      throw new LinkageError("this is not pcap4j 1.8", e);
    }
  }
}
