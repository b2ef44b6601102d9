"""Three hosts in a row, for the scenes: this network namespace is the client's.

    client 10.1.0.2, fd01::2  --  router  --  server 10.2.0.2, fd02::2
"""

import subprocess
import time
from typing import Callable

QUIET = {"stdout": subprocess.DEVNULL, "stderr": subprocess.DEVNULL}


def until(ready: Callable[[], object]) -> None:
    deadline = time.monotonic() + 60
    while not ready():
        if time.monotonic() > deadline:
            raise SystemExit("gave up waiting")
        time.sleep(0.02)


class Host:
    def __init__(self, own: bool = False) -> None:
        self.enter: list[str] = []
        if not own:
            holder = subprocess.Popen(["unshare", "--net", "sh", "-c", "echo; exec sleep 300"], stdout=subprocess.PIPE)
            assert holder.stdout is not None
            holder.stdout.readline()
            self.pid = holder.pid
            self.enter = ["nsenter", f"--net=/proc/{holder.pid}/ns/net"]
        self.run("ip link set lo up; sysctl -qw net.ipv6.conf.default.accept_dad=0")

    def run(self, script: str) -> str:
        return subprocess.check_output([*self.enter, "sh", "-ec", script], text=True)

    def start(self, *command: str) -> subprocess.Popen[bytes]:
        return subprocess.Popen([*self.enter, *command], **QUIET)

    def attempt(self, *command: str) -> None:
        """Runs a client, which may well fail."""
        self.start(*command).wait()

    def serve(self, port: int, *command: str) -> subprocess.Popen[bytes]:
        server = self.start(*command)
        until(lambda: self.run(f"ss -Hlntu 'sport = :{port}'"))
        return server

    def rule(self, hook: str, rule: str, priority: int = 0) -> None:
        self.run(f"nft 'table inet scene {{ chain {hook} {{ type filter hook {hook} priority {priority}; {rule}; }}; }}'")

    def clear_rules(self) -> None:
        self.run("nft flush ruleset")


class Network:
    def __init__(self, six: bool) -> None:
        self.six = six
        self.client, self.router, self.server = Host(own=True), Host(), Host()
        self.address = "fd02::2" if six else "10.2.0.2"
        self.host = f"[{self.address}]" if six else self.address
        self.router.run("sysctl -qw net.ipv4.ip_forward=1 net.ipv6.conf.all.forwarding=1")
        for number, end in ((1, self.client), (2, self.server)):
            end.run(f"ip link add wire type veth peer name side{number} netns {self.router.pid}")
            for host, link, last in ((self.router, f"side{number}", 1), (end, "wire", 2)):
                host.run(f"ip addr add 10.{number}.0.{last}/24 brd + dev {link}; ip addr add fd0{number}::{last}/64 dev {link} nodad; ip link set {link} up")
            end.run(f"ip route add default via 10.{number}.0.1; ip route add default via fd0{number}::1")
        self.client.run(f"ping -c 1 -i 0.2 -w 30 {self.address}")

    def without_offload(self) -> None:
        for end in (self.client, self.server):
            end.run("ethtool -K wire tso off gso off >/dev/null")

    def narrow(self, towards: int) -> None:
        """Gives the router's way to the client (1) or the server (2) an MTU that neither end knows."""
        self.router.run(f"ip route replace 10.{towards}.0.2 dev side{towards} mtu lock 1400; ip route replace fd0{towards}::2 dev side{towards} mtu lock 1400")
