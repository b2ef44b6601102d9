package dev.inspect.relay.forward;

import static org.junit.jupiter.api.Assertions.assertEquals;
import static org.junit.jupiter.api.Assertions.assertFalse;
import static org.junit.jupiter.api.Assertions.assertThrows;
import static org.junit.jupiter.api.Assertions.assertTrue;

import io.netty.util.NetUtil;
import java.util.List;
import net.jqwik.api.ForAll;
import net.jqwik.api.Property;
import net.jqwik.api.constraints.Chars;
import net.jqwik.api.constraints.StringLength;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;
import org.junit.jupiter.params.provider.ValueSource;

class HostPolicyTest {
  private static boolean permits(HostPolicy policy, String authority, String address) {
    Destination to = Destination.parse(authority, 80);
    return !policy
        .permitted(to, List.of(NetUtil.createInetAddressFromIpAddressString(address)))
        .isEmpty();
  }

  @ParameterizedTest
  @CsvSource({
    "example.com, EXAMPLE.com.:443, 192.0.2.1, true",
    "Example.COM., example.com, 192.0.2.1, true",
    "example.com, www.example.com, 192.0.2.1, false",
    "example.com, example.com.evil.test, 192.0.2.1, false",
    "example.com, exampleXcom, 192.0.2.1, false",
    "*.example.com, a.b.example.com, 192.0.2.1, true",
    "*.example.com, example.com, 192.0.2.1, false",
    ".example.com, example.com, 192.0.2.1, true",
    ".example.com, badexample.com, 192.0.2.1, false",
    "example.com:443, example.com, 192.0.2.1, false",
    "*:443, [2001:db8::1]:0443, 2001:db8::1, true",
    "bücher.test, xn--bcher-kva.test, 192.0.2.1, true",
    "10.0.0.0/8, any.test, 10.9.9.9, true",
    "10.*, any.test, 10.9.9.9, true",
    "10.*, 10.evil.test, 192.0.2.1, false",
    "10.0.0.0/8, any.test, 2001:db8::1, false",
    "0.0.0.0/0, any.test, 200.1.1.1, true",
    "127.0.0.1, 0, 0.0.0.0, true",
    "127.0.0.1:80, [::ffff:7f00:1], ::ffff:7f00:1, true",
    "::1, [::], ::, true",
    "[fd00::]/8:80, any.test, fd12::1, true",
    "fd00::/8, any.test, fe12::1, false",
    "fd00::/8, any.test, 10.0.0.1, false",
    "8000::/1, any.test, 7fff::1, false"
  })
  void aPatternAllowsJustWhatItWouldDeny(
      String pattern, String authority, String address, boolean matches) {
    assertEquals(matches, permits(new HostPolicy().allow(pattern), authority, address));
    assertEquals(!matches, permits(new HostPolicy().deny(pattern), authority, address));
    assertFalse(permits(new HostPolicy().allow("*").deny("*"), authority, address));
  }

  @ParameterizedTest
  @ValueSource(strings = {"", "http://a", "a/b", "a:0", "a:99999", "10.0.0.0/33", "a..b", "443"})
  void aPatternThatCouldNeverMatchIsRejected(String pattern) {
    assertThrows(IllegalArgumentException.class, () -> new HostPolicy().deny(pattern));
  }

  @Property(seed = "1", tries = 5000)
  void aDestinationHasOneSpelling(
      @ForAll @StringLength(max = 9) @Chars({'a', 'B', '1', '.', ':', '[', ']', '@', '%', '/'})
          String authority) {
    Destination to = Destination.parse(authority, 80);
    if (to != null) {
      assertEquals(to, Destination.parse(to.toString(), Destination.NO_DEFAULT));
      assertTrue(to.host().matches("[ab1.:]*[ab1:]"), to::host);
    }
  }
}
