package dev.inspect.cli;

import static java.nio.charset.StandardCharsets.UTF_8;

import dev.inspect.capture.linux.Interface;
import dev.inspect.cli.options.NamespaceOptions;
import dev.inspect.cli.run.Descriptor;
import dev.inspect.cli.run.Stdout;
import dev.inspect.cli.run.UserTerminal;
import dev.inspect.cli.syntax.Command;
import dev.inspect.decoder.text.Addresses;
import dev.inspect.decoder.text.Escapes;
import java.io.IOException;
import java.util.List;
import java.util.stream.Collectors;

/** Lists the interfaces. */
final class InterfacesCommand extends Command {
  final NamespaceOptions namespace = include(new NamespaceOptions());

  InterfacesCommand() {
    super("interfaces", "List the interfaces, with state and addresses.");
  }

  @Override
  public int call() throws IOException {
    namespace.enter();
    List<Interface> all = Interface.all();
    int width = all.stream().mapToInt(one -> one.name().length()).reduce(4, Math::max);
    String row = "%-" + width + "s  %-10s  %s";
    StringBuilder table =
        new StringBuilder(row.formatted("NAME", "STATE", "ADDRESSES")).append('\n');
    for (Interface one : all) {
      String state = !one.up() ? "down" : one.running() ? "up" : "no carrier";
      String addresses =
          one.addresses().stream().map(InterfacesCommand::text).collect(Collectors.joining(" "));
      table
          .append(row.formatted(Escapes.oneLine(one.name()), state, addresses).stripTrailing())
          .append('\n');
    }
    table.append(row.formatted("any", "up", "(all of the above)")).append('\n');
    Stdout.STREAM.write(UserTerminal.wrap(table.toString(), Descriptor.STDOUT).getBytes(UTF_8));
    return 0;
  }

  /** The list of tcpdump's -D. Each number is the kernel's index, which --iface takes too. */
  static void listNumbered() throws IOException {
    StringBuilder list = new StringBuilder();
    for (Interface one : Interface.all()) {
      String state = !one.up() ? "Down" : one.running() ? "Up, Running" : "Up";
      list.append(one.index()).append('.').append(Escapes.oneLine(one.name()));
      list.append(" [").append(state).append(one.loopback() ? ", Loopback]\n" : "]\n");
    }
    Stdout.STREAM.write(list.append("0.any [Up, Running]\n").toString().getBytes(UTF_8));
  }

  private static String text(Interface.Assigned assigned) {
    byte[] address = assigned.address().getAddress();
    return Addresses.ip(address, 0, address.length) + "/" + assigned.bits();
  }
}
