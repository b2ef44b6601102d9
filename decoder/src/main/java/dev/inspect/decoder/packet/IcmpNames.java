package dev.inspect.decoder.packet;

import org.jspecify.annotations.Nullable;

/** What ICMP's types and codes mean, from IANA's registries. */
final class IcmpNames {
  private IcmpNames() {}

  static @Nullable String v4(int type, int code) {
    return switch (type) {
      case 0 -> "echo reply";
      case 3 ->
          switch (code) {
            case 0 -> "network unreachable";
            case 1 -> "host unreachable";
            case 2 -> "protocol unreachable";
            case 3 -> "port unreachable";
            case 4 -> "fragmentation needed";
            case 9, 10, 13 -> "administratively prohibited";
            default -> "destination unreachable";
          };
      case 4 -> "source quench";
      case 5 -> "redirect";
      case 8 -> "echo request";
      case 9 -> "router advertisement";
      case 10 -> "router solicitation";
      case 11 -> timeExceeded(code);
      case 12 -> "parameter problem";
      case 13 -> "timestamp request";
      case 14 -> "timestamp reply";
      default -> null;
    };
  }

  static @Nullable String v6(int type, int code) {
    return switch (type) {
      case 1 ->
          switch (code) {
            case 0 -> "network unreachable";
            case 1 -> "administratively prohibited";
            case 3 -> "host unreachable";
            case 4 -> "port unreachable";
            default -> "destination unreachable";
          };
      case 2 -> "packet too big";
      case 3 -> timeExceeded(code);
      case 4 -> "parameter problem";
      case 128 -> "echo request";
      case 129 -> "echo reply";
      case 130 -> "multicast listener query";
      case 131, 143 -> "multicast listener report";
      case 132 -> "multicast listener done";
      case 133 -> "router solicitation";
      case 134 -> "router advertisement";
      case 135 -> "neighbor solicitation";
      case 136 -> "neighbor advertisement";
      case 137 -> "redirect";
      default -> null;
    };
  }

  private static String timeExceeded(int code) {
    return code == 1 ? "reassembly time exceeded" : "time to live exceeded";
  }
}
