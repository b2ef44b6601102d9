package dev.inspect.cli.support;

import java.util.ArrayList;
import java.util.List;

/**
 * A network namespace of the test's own, with lo up, in a {@link Cgroup} of its own. Closing it
 * ends what was started in it.
 */
public final class Namespace implements AutoCloseable {
  private final Cgroup cgroup;
  private final boolean ownsCgroup;
  private final Child holder;
  private final List<Child> children = new ArrayList<>();

  public Namespace() {
    this(new Cgroup(), true);
  }

  private Namespace(Cgroup cgroup, boolean ownsCgroup) {
    this.cgroup = cgroup;
    this.ownsCgroup = ownsCgroup;
    holder = cgroup.hold("-n", "ip link set lo up");
  }

  /** Another network namespace in this one's cgroup, as a container is in its host's. */
  public Namespace container() {
    return new Namespace(cgroup, false);
  }

  /** A process in this namespace, by which ip and nsenter can name it. */
  public long pid() {
    return holder.pid();
  }

  public Child start(List<String> command) {
    Child child = cgroup.enter(holder, command);
    children.add(child);
    return child;
  }

  /** Starts a bash line; begin it with "exec" to signal the program itself. */
  public Child start(String line) {
    return start(List.of("bash", "-o", "pipefail", "-c", line));
  }

  /** Runs a bash line to its end. */
  public Result shell(String line) {
    return start(line).finish();
  }

  /** Starts Debian's Python, which has the modules that apt installs, on a script. */
  public Child python(String script) {
    return start(List.of("/usr/bin/python3", "-u", "-c", script));
  }

  /** Starts inspect and waits until nothing can be missed. */
  public Child listen(String... arguments) {
    return start(Inspect.command(arguments)).awaitErr("listening on");
  }

  /**
   * Joins two namespaces by a veth pair whose ends are both called {@code name}. This end gets
   * 10.NET.0.1, fd00:NET::1 and fe80::1; the peer's addresses end in 2.
   */
  public void connect(Namespace peer, String name, int net) {
    shell("ip link add %s type veth peer name %s netns %d".formatted(name, name, peer.pid())).ok();
    configure(name, net, 1);
    peer.configure(name, net, 2);
    awaitUp(name);
    peer.awaitUp(name);
  }

  private void configure(String name, int net, int host) {
    String script =
        """
        set -e
        ip link set DEV addrgenmode none
        ip addr add 10.NET.0.HOST/24 dev DEV
        ip addr add fd00:NET::HOST/64 dev DEV nodad
        ip addr add fe80::HOST/64 dev DEV nodad
        ip link set DEV up
        """;
    shell(script.replace("DEV", name).replace("NET", "" + net).replace("HOST", "" + host)).ok();
  }

  private void awaitUp(String name) {
    shell("until ip -o link show " + name + " | grep -q 'state UP'; do sleep 0.02; done").ok();
  }

  @Override
  public void close() {
    children.forEach(Child::close);
    holder.close();
    if (ownsCgroup) {
      cgroup.close();
    }
  }
}
