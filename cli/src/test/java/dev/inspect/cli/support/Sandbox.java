package dev.inspect.cli.support;

import java.util.ArrayList;
import java.util.List;

/**
 * A machine to spoil: private mount, network and cgroup namespaces, in which changes to /usr, /etc
 * and /var go to memory, and where the user "tester" may use sudo.
 */
public final class Sandbox implements AutoCloseable {
  public static final int UID = 54321;

  private static final String SET_UP =
      """
      ip link set lo up

      mount -t tmpfs none /mnt
      for folder in usr etc var home; do
        mkdir /mnt/$folder /mnt/$folder.work
        mount -t overlay -o lowerdir=/$folder,upperdir=/mnt/$folder,workdir=/mnt/$folder.work overlay /$folder
      done
      rm -rf /home/tester
      sed -i '/^tester:/d' /etc/passwd /etc/group /etc/shadow
      echo 'tester:x:UID:UID::/home/tester:/bin/bash' >>/etc/passwd
      echo 'tester:*:19000::::::' >>/etc/shadow
      echo 'tester:x:UID:' >>/etc/group
      install -d -o UID -g UID /home/tester
      printf 'Defaults !fqdn, !use_pty\\ntester ALL=(ALL) NOPASSWD:SETENV: ALL\\n' >/etc/sudoers.d/tester
      hostname localhost
      """;

  private final Cgroup cgroup = new Cgroup();
  private final Child holder = cgroup.hold("-nu", SET_UP.replace("UID", "" + UID));
  private final List<Child> children = new ArrayList<>();

  public Child startAsRoot(String line) {
    return start(List.of(), line);
  }

  public Child startAsUser(String line) {
    return start(
        List.of(
            "setpriv",
            "--reuid=" + UID,
            "--regid=" + UID,
            "--init-groups",
            "env",
            "-i",
            "HOME=/home/tester",
            "PATH=/usr/local/bin:/usr/bin:/bin"),
        line);
  }

  private Child start(List<String> prefix, String line) {
    List<String> command = new ArrayList<>(List.of("env", "-C", "/"));
    command.addAll(prefix);
    command.addAll(List.of("bash", "-o", "pipefail", "-c", line));
    Child child = cgroup.enter(holder, command);
    children.add(child);
    return child;
  }

  public Result root(String line) {
    return startAsRoot(line).finish();
  }

  public Result user(String line) {
    return startAsUser(line).finish();
  }

  /** Puts the built program in /usr/local, in place of whatever libraries are there. */
  public void installInspect() {
    root("mount -t tmpfs -o mode=755 none /usr/local/lib && cp -r "
            + Inspect.publicCopy()
            + "/{bin,lib,share} /usr/local && rm /usr/local/lib/*.jsa")
        .ok();
  }

  /** Gives tester this build's Maven repository, as a layer that it may write. */
  public void lendMavenRepository() {
    String overlay =
        "lowerdir="
            + System.getProperty("maven.repository")
            + ",upperdir=/mnt/m2,workdir=/mnt/m2.work";
    root("install -d -o tester /mnt/m2 /mnt/m2.work /home/tester/.m2/{,repository} && mount -t overlay -o "
            + overlay
            + " overlay /home/tester/.m2/repository")
        .ok();
    root("find /home/tester/.m2/repository \\( -type d -o ! -perm -004 \\) -exec chown tester {} +")
        .ok();
  }

  @Override
  public void close() {
    children.forEach(Child::close);
    holder.close();
    cgroup.close();
  }
}
