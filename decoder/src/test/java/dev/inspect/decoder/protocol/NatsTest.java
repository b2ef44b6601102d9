package dev.inspect.decoder.protocol;

import dev.inspect.decoder.message.Talk;
import org.junit.jupiter.api.Test;

/** The links between servers. */
class NatsTest {
  private static final String KEYS = "account subject reply_to payload_text";
  private static final String HEADED = " 12 14\r\nNATS/1.0\r\n\r\nhi\r\n";

  @Test
  void aRouteNamesAccountsAndQueues() {
    Talk.tcp()
        .client("CONNECT {\"lnoc\":true}\r\nRS+ $G a q 1\r\nLS- hub $G b\r\n")
        .server("RMSG $G a + in.1 q r 2\r\nhi\r\nRMSG $G a | q 2\r\nhi\r\nHMSG $G a" + HEADED)
        .client("LMSG hub $G in.1 0 2\r\nok\r\n")
        .shows(
            "request_subject " + KEYS,
            "connect|{\"lnoc\":true}",
            "interest",
            "no_interest",
            "rmsg|$G|a|in.1|hi",
            "rmsg|$G|a|hi",
            "hmsg|$G|a|hi",
            "lmsg|a|$G|in.1|ok");
  }

  @Test
  void leafNodesAndPinnedRoutesNameNoAccount() {
    Talk.tcp()
        .client("CONNECT {}\r\nLS+ a\r\nLMSG a 7 2\r\nhi\r\nHMSG a in" + HEADED)
        .connect()
        .server("INFO {\"route_account\":\"A\"}\r\nRMSG a in 2\r\nhi\r\n")
        .shows(
            "account subject reply_to",
            "connect",
            "interest",
            "lmsg|a|7",
            "hmsg|a|in",
            "info",
            "rmsg|a|in");
  }

  @Test
  void aLateCaptureTellsAccountsFromSubjects() {
    Talk.late()
        .client(
            "RMSG $G a.b 2\r\nhi\r\nRMSG a.b in.1 2\r\nhi\r\nHMSG $G a.b"
                + HEADED
                + "HMSG a.b 5"
                + HEADED)
        .shows(KEYS, "rmsg|$G|a.b|hi", "rmsg|a.b|in.1|hi", "hmsg|$G|a.b|hi", "hmsg|a.b|hi");
  }

  @Test
  void aGatewaysRepliesAreNotAwaited() {
    Talk.calls()
        .client("CONNECT {\"gateway\":\"A\"}\r\nRMSG $G a in.1 0\r\n\r\nPING\r\n")
        .server("A- $G\r\nPONG\r\n")
        .shows("operation outcome", "call|PING|ok");
  }

  @Test
  void aCompressedLinkSaysSo() {
    Talk.tcp().server("INFO {}\r\n\377\6\0\0S2sTwO\1\n").shows("", "info", "compressed", "data");
  }
}
