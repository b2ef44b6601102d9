package dev.inspect.capture.live;

import com.sun.jna.Native;
import com.sun.jna.NativeLibrary;
import com.sun.jna.Pointer;
import dev.inspect.capture.CaptureException;
import java.util.List;
import org.jspecify.annotations.Nullable;

/** Finds libpcap, under the names that its runtime package alone provides. */
public final class Libpcap {
  private static final String PROPERTY = "org.pcap4j.core.pcapLibName";

  /** Debian's name, then everyone else's. */
  private static final List<String> NAMES = List.of("libpcap.so.0.8", "libpcap.so.1", "pcap");

  private Libpcap() {}

  /** Whether libpcap is installed. If so, pcap4j is told its name. */
  public static synchronized boolean available() {
    String chosen = System.getProperty(PROPERTY);
    // Outside the loop, so that a failure of JNA itself is not taken for a missing libpcap.
    NativeLibrary.getProcess();
    for (String name : chosen == null ? NAMES : List.of(chosen)) {
      try {
        NativeLibrary.getInstance(name);
        System.setProperty(PROPERTY, name);
        return true;
      } catch (UnsatisfiedLinkError expected) {
        // The next name may do.
      }
    }
    return false;
  }

  static void require() throws CaptureException {
    if (!available()) {
      throw new CaptureException(
          "libpcap is missing, and capture and BPF need it: sudo apt-get install libpcap0.8");
    }
  }

  /** The calls made for each packet, and those that pcap4j lacks, through JNA's direct mapping. */
  @SuppressWarnings("IdentifierName") // The names are C's.
  static final class Direct {
    static {
      Native.register(Direct.class, System.getProperty(PROPERTY));
    }

    private Direct() {}

    static native int pcap_next_ex(Pointer handle, Pointer header, Pointer data);

    static native int pcap_get_selectable_fd(Pointer handle);

    static native @Nullable Pointer pcap_fopen_offline(Pointer file, byte[] error);

    static native int pcap_compile(
        Pointer handle, Pointer program, String expression, int optimize, int netmask);

    static native String pcap_geterr(Pointer handle);

    static native int pcap_offline_filter(Pointer program, Pointer header, Pointer data);

    static native void pcap_freecode(Pointer program);

    static native void pcap_close(Pointer handle);
  }
}
