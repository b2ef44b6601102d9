package dev.inspect.cli;

import static org.junit.jupiter.api.Assertions.assertEquals;
import static org.junit.jupiter.api.Assertions.assertFalse;
import static org.junit.jupiter.api.Assertions.assertTrue;

import dev.inspect.cli.support.Inspect;
import dev.inspect.cli.support.Result;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;

class UsageIT {
  @ParameterizedTest
  @CsvSource(
      delimiter = '|',
      value = {
        "-r samples/udp4.pcap --udp 99999 | 2 | '99999' is not a port",
        "-r samples/udp4.pcap --host 10.0.0.256 | 2 | not an IP address",
        "-r samples/udp4.pcap --fromat json | 2 | did you mean --format?",
        "-r samples/udp4.pcap --format xml | 2 | one of text, json, csv, raw",
        "-r samples/udp4.pcap --count many | 2 | not a whole number",
        "-r samples/udp4.pcap --duration soon | 2 | 30s",
        "-r samples/udp4.pcap --grep [ | 2 | not an RE2 expression",
        "-r samples/udp4.pcap --udp 80 --echo | 2 | needs --iface",
        "-r samples/udp4.pcap --processes | 2 | with --iface",
        "-r samples/udp4.pcap --keep 2 | 2 | needs --rotate",
        "-r samples/udp4.pcap port and | 2 | bad BPF filter",
        "-r samples/udp4.pcap -i nothing0 | 2 | not both",
        "-i nothing0 --echo | 2 | add --udp 8080",
        "-i nothing0 --echo --udp any | 2 | add --udp 8080",
        "replay samples/udp4.pcap | 2 | --to HOST:PORT or --iface",
        "tunnel | 2 | keys, serve or expose",
        "-r missing.pcap | 1 | cannot read missing.pcap (no such file",
        "-r samples | 1 | is a folder",
        "-r pom.xml | 1 | not a capture",
        "-r samples/udp4.pcap -w nowhere/out.pcap | 1 | make its folder"
      })
  void aMistakeGetsOneLine(String arguments, int exit, String phrase) {
    assertEquals(
        "",
        Inspect.run(arguments.split(" ", -1))
            .failed(exit, phrase.replace("'", "").split(" is ", -1))
            .out());
  }

  @Test
  void onlyDebugShowsATrace() {
    Inspect.run("-r", "missing.pcap", "--debug").said("\tat dev.inspect.");
  }

  @Test
  void withNoSourceItShowsShortUsage() {
    Result result = Inspect.run().said("Usage: inspect", "--iface lo");
    assertEquals(2, result.exit());
    assertEquals("", result.out());
  }

  @Test
  void helpOpensWithExamplesFitsAScreenAndNamesEveryOption() {
    Result help = Inspect.run("--help").ok();
    assertEquals("Examples:", help.lines().get(0));
    assertTrue(
        help.lines().size() <= 50 && help.lines().stream().allMatch(line -> line.length() <= 80),
        help.out());
    for (var option : Commands.all().getCommandSpec().options()) {
      assertTrue(
          option.hidden() || help.out().contains(option.longestName()), option.longestName());
    }
    assertTrue(Inspect.run("replay", "--help").ok().out().contains("Send the file N times."));
  }

  @Test
  void colourAndRawBytesDependOnATerminal() {
    String onTerminal = "TERM=xterm %s script -qec './inspect -r samples/udp4.pcap %s' /dev/null";
    assertTrue(
        Inspect.shell(onTerminal.formatted("", "")).ok().out().contains("\033[0;36m10.0.0.1"));
    assertFalse(Inspect.shell(onTerminal.formatted("NO_COLOR=1", "")).ok().out().contains("\033"));
    assertFalse(
        Inspect.shell(onTerminal.formatted("", "--format raw")).ok().out().contains("\033"));
    assertTrue(
        Inspect.shell(onTerminal.formatted("", "-w -")).out().contains("binary to the terminal"));
    assertFalse(Inspect.run("-r", "samples/udp4.pcap").ok().out().contains("\033"));
    assertTrue(
        Inspect.run("-r", "samples/udp4.pcap", "--format", "raw")
            .ok()
            .out()
            .contains("\033[31merror"));
  }

  @Test
  void argumentsAreUtf8WhateverTheLocale() {
    assertEquals(
        2,
        Inspect.shell("LC_ALL=C ./inspect -r samples/udp6-echo.pcap --grep $'w\\xc3\\xb6rld'")
            .ok()
            .lines()
            .size());
  }
}
