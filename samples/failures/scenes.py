#!/usr/bin/python3
"""Plays a failure, or its healthy twin, with real programs: scenes.py NAME 4|6 [FOLDER].

Run it as root in new network and process namespaces. With a folder, it records there what each host sees.
"""

import os
import signal
import subprocess
import sys
import tempfile
import time
from pathlib import Path
from typing import Callable

from hosts import Network, until

HERE = Path(__file__).resolve().parent
SCENES: dict[str, Callable[[], None]] = {}
TOO_BIG = "icmp type destination-unreachable drop; icmpv6 type packet-too-big drop"
LISTEN = "import socket, time\nlistener = socket.create_server(('::', 8080), family=socket.AF_INET6, dualstack_ipv6=True, backlog=1)\n"


def scene(play: Callable[[], None]) -> Callable[[], None]:
    SCENES[play.__name__.replace("_", "-")] = play
    return play


def python(source: str) -> list[str]:
    return [sys.executable, "-c", source.replace("SERVER", repr(net.address))]


def certificate() -> None:
    net.client.run("openssl req -x509 -newkey ec -pkeyopt ec_paramgen_curve:P-256 -nodes -subj /CN=test -keyout key -out cert 2>/dev/null")


def node(tls: bool = False) -> subprocess.Popen[bytes]:
    if tls:
        certificate()
    return net.server.serve(8443 if tls else 8080, "node", str(HERE / "server.js"), "tls" if tls else "")


def curl(path: str, *options: str, scheme: str = "http", port: int = 8080) -> None:
    net.client.attempt("curl", "-m", "20", *options, f"{scheme}://{net.host}:{port}{path}")


def fetch(path: str, *options: str) -> None:
    node()
    curl(path, *options)


def dnsmasq() -> None:
    net.server.serve(53, "dnsmasq", "-k", "-u", "root", "--pid-file=", "--no-resolv", "--no-hosts", "--local=/test/", "--host-record=db.test,192.0.2.1")


def dig(name: str, server: str = "") -> None:
    net.client.attempt("dig", "+time=1", "+tries=2", f"@{server or net.address}", name)


def udp_echo() -> None:
    net.server.serve(9000, "socat", "UDP6-RECVFROM:9000,ipv6only=0,fork", "PIPE")


def datagrams(*sizes: int, to: str = "") -> None:
    net.client.attempt(*python(f"""
import socket
client = socket.socket(socket.AF_INET{6 if net.six else ''}, socket.SOCK_DGRAM)
client.setsockopt(socket.SOL_SOCKET, socket.SO_BROADCAST, 1)
client.settimeout(0.7)
for size in {sizes}:
    client.sendto(bytes(size), ({repr(to) if to else 'SERVER'}, 9000))
    try: client.recv(9000)
    except OSError: pass
"""))


@scene
def hang() -> None:
    fetch("/hang", "-m", "1")


@scene
def crash() -> None:
    fetch("/crash")


@scene
def late_reply() -> None:
    Path("slow").write_text("sleep 2; printf 'HTTP/1.1 204 No Content\\r\\n\\r\\n'")
    net.server.serve(8080, "socat", "-t", "9", "TCP6-LISTEN:8080,ipv6only=0", "SYSTEM:sh slow")
    curl("/", "-m", "1")
    time.sleep(1.5)


@scene
def ok_slow_reply() -> None:
    fetch("/slow")


@scene
def short_body() -> None:
    fetch("/short")


@scene
def short_chunks() -> None:
    fetch("/chunks")


@scene
def ok_until_close() -> None:
    fetch("/chunks", "--http1.0")


@scene
def ok_events_left() -> None:
    fetch("/events", "-m", "1")


@scene
def tls_untrusted() -> None:
    node(tls=True)
    curl("/", scheme="https", port=8443)


@scene
def tls_version() -> None:
    certificate()
    net.server.serve(8443, "openssl", "s_server", "-www", "-tls1_3", "-key", "key", "-cert", "cert", "-accept", "8443")
    curl("/", "-k", "--tls-max", "1.2", scheme="https", port=8443)


@scene
def tls_client_certificate() -> None:
    certificate()
    net.server.serve(8443, "openssl", "s_server", "-www", "-Verify", "1", "-key", "key", "-cert", "cert", "-accept", "8443")
    curl("/", "-k", scheme="https", port=8443)


@scene
def tls_hello_reset() -> None:
    node(tls=True)
    net.server.rule("input", "tcp dport 8443 tcp flags & psh != 0 reject with tcp reset")
    curl("/", "-k", scheme="https", port=8443)


@scene
def ok_tls() -> None:
    node(tls=True)
    curl("/", "-k", scheme="https", port=8443)
    curl("/", "-k", "--tls-max", "1.2", scheme="https", port=8443)


@scene
def tls_to_http() -> None:
    net.server.serve(8080, sys.executable, "-m", "http.server", "--bind", "::", "8080")
    curl("/", scheme="https")


@scene
def http_to_tls() -> None:
    node(tls=True)
    curl("/", port=8443)


@scene
def redis_to_http() -> None:
    node()
    net.client.attempt("redis-cli", "-h", net.address, "-p", "8080", "ping")


@scene
def http2_to_http1() -> None:
    fetch("/", "--http2-prior-knowledge")


@scene
def ok_http2_offered() -> None:
    fetch("/", "--http2")


@scene
def dns_dropped() -> None:
    dnsmasq()
    net.server.rule("input", "udp dport 53 drop")
    dig("db.test")


@scene
def dns_refused() -> None:
    dnsmasq()
    dig("db.example")


@scene
def ok_nxdomain() -> None:
    dnsmasq()
    dig("missing.test")
    dig("db.test")


@scene
def mtu_download() -> None:
    net.without_offload()
    net.narrow(1)
    net.router.rule("output", TOO_BIG)
    fetch("/large", "-m", "3")


@scene
def mtu_upload() -> None:
    net.narrow(2)
    net.router.rule("output", TOO_BIG)
    fetch("/", "-m", "3", "-d", "x" * 3500)


@scene
def mtu_advice_ignored() -> None:
    net.narrow(1)
    net.server.rule("input", TOO_BIG)
    fetch("/large", "-m", "3")


@scene
def mtu_probing() -> None:
    net.without_offload()
    net.narrow(1)
    net.router.rule("output", TOO_BIG)
    net.server.run("sysctl -qw net.ipv4.tcp_mtu_probing=1")
    fetch("/large")


@scene
def ok_path_mtu() -> None:
    net.without_offload()
    ok_path_mtu_offloaded()


@scene
def ok_path_mtu_offloaded() -> None:
    net.narrow(1)
    fetch("/large")


@scene
def upload_cut_off() -> None:
    """Large segments stop arriving here too, but not for their size."""
    net.without_offload()
    net.server.rule("input", "tcp dport 8080 quota over 20000 bytes drop")
    fetch("/", "-m", "3", "-d", "x" * 40000)


@scene
def accept_queue() -> None:
    net.server.serve(8080, *python(LISTEN + "time.sleep(60)"))
    # A slow link, so that several handshakes are under way before the queue fills.
    net.router.run("tc qdisc add dev side1 root tbf rate 4kbit burst 120 limit 9000")
    curl("/[1-5]", "-m", "5", "--parallel", "--parallel-immediate")


@scene
def ok_deferred_accept() -> None:
    net.server.serve(8080, *python(LISTEN + "listener.setsockopt(6, socket.TCP_DEFER_ACCEPT, 1)\nwith listener.accept()[0] as c: c.send(c.recv(9))"))
    net.client.attempt(*python("import socket, time\nwith socket.create_connection((SERVER, 8080)) as c: time.sleep(2); c.send(b'hi'); c.recv(9)"))


def two_writes(no_delay: int) -> None:
    node()
    net.client.attempt(*python(f"""
import socket
with socket.create_connection((SERVER, 8080)) as client:
    client.setsockopt(6, socket.TCP_NODELAY, {no_delay})
    for _ in range(8):
        client.send(b'POST / HTTP/1.1\\r\\nHost: a\\r\\nContent-Length: 2\\r\\n\\r\\n')
        client.send(b'hi')
        client.recv(999)
"""))


@scene
def nagle() -> None:
    two_writes(0)


@scene
def ok_no_delay() -> None:
    two_writes(1)


@scene
def other_address() -> None:
    second = "fd02::53" if net.six else "10.2.0.53"
    net.server.run(f"ip addr add {second}/64 dev wire nodad preferred_lft 0" if net.six else f"ip addr add {second}/24 dev wire")
    udp_echo()
    datagrams(20, 20, to=second)


@scene
def ok_discovery() -> None:
    net.router.serve(9000, "socat", "UDP6-RECVFROM:9000,ipv6only=0,fork", "PIPE")
    datagrams(20, 20, to="ff02::1" if net.six else "10.1.0.255")


@scene
def later_fragments_dropped() -> None:
    udp_echo()
    net.router.rule("forward", "ip frag-off & 0x1fff != 0 drop; frag frag-off != 0 drop")
    datagrams(200, 3500, 3500, 200)


@scene
def first_fragments_dropped() -> None:
    udp_echo()
    net.router.rule("forward", "udp length > 1500 drop")
    datagrams(200, 3500, 3500, 200)


@scene
def ok_fragments() -> None:
    udp_echo()
    datagrams(200, 3500, 3500, 200)


def second_request(tls: bool, meanwhile: Callable[[subprocess.Popen[bytes]], None], then: Callable[[subprocess.Popen[bytes]], None]) -> None:
    """Uses a connection again after a pause. The first function runs in the pause, and the second once the request is sent."""
    server = node(tls)
    client = net.client.start(*python(f"""
import http.client, os, ssl, time
connection = http.client.{"HTTPSConnection(SERVER, 8443, context=ssl._create_unverified_context())" if tls else "HTTPConnection(SERVER, 8080)"}
connection.request('GET', '/idle')
connection.getresponse().read()
open('idle', 'w')
while not os.path.exists('go'): time.sleep(0.01)
connection.request('GET', '/')
open('sent', 'w')
connection.getresponse().read()
"""))
    until(Path("idle").exists)
    time.sleep(1.2)
    meanwhile(server)
    Path("go").touch()
    until(Path("sent").exists)
    then(server)
    client.wait()
    net.router.clear_rules()
    time.sleep(1)


def race(tls: bool) -> None:
    """The request is held up on its way, while the server closes."""
    second_request(tls, lambda _: net.router.rule("forward", "iifname side1 tcp flags & psh != 0 numgen inc mod 99 < 1 drop"), lambda server: server.send_signal(signal.SIGUSR2))


@scene
def keep_alive_race() -> None:
    race(False)


@scene
def keep_alive_race_tls() -> None:
    race(True)


@scene
def forgotten() -> None:
    second_request(False, lambda _: net.server.rule("input", "tcp dport 8080 reject with tcp reset"), lambda _: None)


@scene
def ok_kept_alive() -> None:
    second_request(False, lambda _: None, lambda _: None)


def record(folder: Path) -> list[subprocess.Popen[bytes]]:
    recorders = []
    for point, host, link in (("client", net.client, "wire"), ("router", net.router, "any"), ("server", net.server, "wire")):
        command = ["tcpdump", "-Z", "root", "--immediate-mode", "-U", "-s", "30000", "-B", "32768", "-i", link, "-w", str(folder / f"{point}{sys.argv[2]}")]
        recorder = subprocess.Popen([*host.enter, *command], stderr=subprocess.PIPE)
        assert recorder.stderr is not None
        until(lambda: b"listening" in recorder.stderr.readline())
        recorders.append(recorder)
    return recorders


if len(sys.argv) == 1:
    print(*SCENES, sep="\n")
    sys.exit()
os.environ["PATH"] += ":/usr/sbin"
for proxy in [name for name in os.environ if name.lower().endswith("_proxy")]:
    del os.environ[proxy]
with tempfile.TemporaryDirectory() as work:
    os.chdir(work)
    net = Network(sys.argv[2] == "6")
    running = record(Path(sys.argv[3])) if len(sys.argv) > 3 else []
    SCENES[sys.argv[1]]()
    time.sleep(0.5)
    for tcpdump in running:
        tcpdump.terminate()
        tcpdump.wait()
