package dev.inspect.cli;

import static org.junit.jupiter.api.Assertions.assertEquals;
import static org.junit.jupiter.api.Assertions.assertFalse;

import com.fasterxml.jackson.databind.JsonNode;
import dev.inspect.cli.support.Inspect;
import java.util.ArrayList;
import java.util.List;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;

/** What inspect reads in the samples of UDP services is what tshark reads. */
class UdpTsharkIT {
  /** Each pair is a field of tshark's and the key that should match it. */
  @ParameterizedTest(name = "{1}")
  @CsvSource({
    "dhcp, dhcp, dhcp.id=id dhcp.hw.mac_addr=client_mac dhcp.option.ip_address_lease_time=lease dhcp.option.hostname=host dhcp.option.dhcp_server_id=server_address dhcp.option.router=routers",
    "dhcp, dhcpv6, dhcpv6.xid=id dhcpv6.iaaddr.ip=address dhcpv6.iaaddr.valid_lifetime=lease dhcpv6.dns_server=dns_servers",
    "ntp, ntp, ntp.stratum=stratum ntp.flags.li=leap ntp.flags.vn=version ntp.ppoll=poll",
    "stun, stun, stun.id=transaction stun.att.username=user stun.att.lifetime=lifetime stun.att.error.reason=error stun.att.realm=realm",
    "sip, sip, sip.CSeq.method=method sip.r-uri=target sip.Status-Code=status sip.Call-ID=call_id sdp.media.port=port",
    "sip, rtp, rtp.seq=seq rtp.timestamp=rtp_timestamp rtp.p_type=payload_type",
    "sip, rtcp, rtcp.sender.packetcount=packet_count rtcp.sender.octetcount=octet_count rtcp.ssrc.cum_nr=lost rtcp.ssrc.jitter=jitter_ticks",
    "syslog, syslog, syslog.level=severity syslog.facility=facility",
    "coap, coap, coap.mid=id coap.opt.observe=observe coap.opt.block_number=block"
  })
  void agreesWithTshark(String sample, String protocol, String pairs) {
    String file = "samples/" + sample + ".pcap";
    // tshark 4.0 reads syslog on UDP alone.
    String filter = protocol.equals("syslog") ? "syslog && udp" : protocol;
    List<JsonNode> messages =
        Inspect.shell(
                "./inspect --show messages --format json -r %s -Y '%s'".formatted(file, filter))
            .ok()
            .json();
    List<JsonNode> packets =
        Inspect.shell(
                "tshark -r %s -Y '%s' -T ek -e %s"
                    .formatted(file, filter, pairs.replaceAll("=\\w+", "").replace(" ", " -e ")))
            .ok()
            .json();
    for (String pair : pairs.split(" ", -1)) {
      String[] names = pair.split("=", -1);
      List<String> theirs = values(packets, names[0].replace('.', '_'));
      assertFalse(theirs.isEmpty(), pair);
      assertEquals(theirs, values(messages, names[1]), pair);
    }
  }

  private static List<String> values(List<JsonNode> records, String key) {
    List<String> values = new ArrayList<>();
    for (JsonNode record : records) {
      for (JsonNode found : record.findValues(key)) {
        for (JsonNode value : found.isArray() ? found : List.of(found)) {
          String text = value.isNumber() ? "" + value.asLong() : value.asText();
          // A transaction's bytes have colons between them.
          values.add(text.startsWith("0x") ? "" + Long.decode(text) : text.replace(":", ""));
        }
      }
    }
    return values;
  }

  @Test
  void lossAndJitterAreTsharks() {
    List<JsonNode> sources =
        Inspect.shell(
                "./inspect --show messages --format json -r samples/sip.pcap -Y 'kind == \"statistics\"'")
            .ok()
            .json();
    List<String> streams =
        Inspect.shell("tshark -r samples/sip.pcap -q -z rtp,streams | grep g711").ok().lines();
    assertEquals(2, sources.size());
    for (JsonNode source : sources) {
      String[] theirs =
          streams.stream()
              .map(line -> line.strip().split(" +", -1))
              .filter(row -> row[2].equals(source.get("src").asText()))
              .findFirst()
              .orElseThrow();
      assertEquals(Long.decode(theirs[6]), source.get("ssrc").asLong());
      assertEquals(
          theirs[8] + " " + theirs[9], source.get("packet_count") + " " + source.get("lost"));
      assertEquals(
          Double.parseDouble(theirs[16]), 1000 * source.get("max_jitter").asDouble(), 0.001);
    }
  }
}
