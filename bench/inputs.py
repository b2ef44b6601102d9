"""Makes the benchmarks' inputs, once. It runs inside the benchmark's network namespace."""

import json
import random
import signal
import struct
import subprocess
import sys
import time
from pathlib import Path

UDP_PACKETS = 2_000_000
NEEDLE = b"needle-7f3a"
NEEDLE_EVERY = 1000
CONNECTIONS = 5000
REQUESTS_EACH = 64
MIXED_PACKETS = 5_000_000
SAMPLES = Path(__file__).parent.parent / "samples"

WORDS = "user order cart price status region sensor value error retry token café".split()


def text(rng: random.Random, size: int) -> bytes:
    """Log lines in JSON: mostly plain, with quotes, line feeds and some UTF-8."""
    lines = bytearray()
    while len(lines) < size:
        record = {rng.choice(WORDS): rng.choice(WORDS), "id": rng.randrange(10**6), "note": " ".join(rng.choices(WORDS, k=4))}
        lines += json.dumps(record, ensure_ascii=False).encode() + b"\n"
    return bytes(lines[:size])


def checksum(data: bytes) -> int:
    return 0xFFFF - int.from_bytes(data + b"\0" * (len(data) % 2), "big") % 0xFFFF


def udp(path: Path) -> None:
    """Half IPv4, half IPv6, between 512 hosts; payloads of 16 to 512 bytes, one in four binary."""
    rng = random.Random(1)
    pools = [text(rng, 1 << 20)] * 3 + [rng.randbytes(1 << 20)]
    with path.open("wb") as out:
        out.write(struct.pack("<IHHQII", 0xA1B2C3D4, 2, 4, 0, 262144, 1))
        for i in range(UDP_PACKETS):
            size = rng.choice((16, 32, 64, 128, 256, 300, 512)) + (i % 8 if i % 7 else 0)
            size = min(size, 512)
            at = rng.randrange((1 << 20) - size)
            payload = rng.choice(pools)[at : at + size]
            if i % NEEDLE_EVERY == 0:
                payload = payload[: -len(NEEDLE)] + NEEDLE
            prefix = b"\x20\x01\x0d\xb8" + bytes(10) if i % 2 else b"\x0a\x00"
            ends = prefix + bytes((0, rng.randrange(256))) + prefix + bytes((1, rng.randrange(256)))
            head = struct.pack(">HHH", rng.randrange(32768, 61000), 8080, 8 + size)
            head += struct.pack(">H", checksum(ends + struct.pack(">HH", 17, 8 + size) + head + payload))
            if i % 2:
                ip = struct.pack(">HIHBB", 0x86DD, 6 << 28 | i & 0xFFFFF, 8 + size, 17, 64) + ends
            else:
                start = struct.pack(">HHHHBB", 0x4500, 28 + size, i & 0xFFFF, 0x4000, 64, 17)
                ip = b"\x08\x00" + start + struct.pack(">H", checksum(start + ends)) + ends
            frame = b"\2\0\0\0\0\2\2\0\0\0\0\1" + ip + head + payload
            out.write(struct.pack("<IIII", 1_714_564_800 + i // 50_000, i % 50_000 * 20, len(frame), len(frame)) + frame)


NGINX = """
daemon off; user root; pid nginx.pid; error_log stderr;
events { worker_connections 1024; }
http { access_log off; keepalive_requests %d; server { %s; root .; } }
"""
SECURE = "listen 127.0.0.1:8443 ssl; ssl_protocols TLSv1.3; ssl_certificate cert.pem; ssl_certificate_key key.pem"
CERTIFICATE = "openssl req -x509 -newkey ec -pkeyopt ec_paramgen_curve:P-256 -nodes -subj /CN=bench -keyout key.pem -out cert.pem"


def http(path: Path, secure: bool = False) -> None:
    """curl fetches files of 200 bytes to 64 KiB from nginx, 20 connections at a time, in 1,500-byte packets."""
    rng = random.Random(2)
    site = path.parent / "site"
    site.mkdir(exist_ok=True)
    sizes = [200] * 140 + [1000] * 45 + [4000] * 11 + [16_000] * 3 + [65_536]
    for number, size in enumerate(sizes):
        (site / f"{number}.json").write_bytes(text(rng, size))
    (site / "nginx.conf").write_text(NGINX % (REQUESTS_EACH, SECURE if secure else "listen 127.0.0.1:8080"))
    origin = "https://127.0.0.1:8443" if secure else "http://127.0.0.1:8080"
    curl = ["curl", "-s", "--no-progress-meter"]
    if secure:
        subprocess.run(CERTIFICATE.split(), cwd=site, check=True, stderr=subprocess.DEVNULL)
        path.with_suffix(".keys").unlink(missing_ok=True)
        curl = ["env", f"SSLKEYLOGFILE={path.with_suffix('.keys')}", *curl, "--insecure", "--http1.1"]
    urls = (f'url = "{origin}/{rng.randrange(len(sizes))}.json?n={i}"\n' for i in range(CONNECTIONS * REQUESTS_EACH))
    (site / "urls").write_text("".join(urls))
    subprocess.run("ip link set lo mtu 1500 && ethtool -K lo tso off gso off gro off", shell=True, check=True, stdout=subprocess.DEVNULL)
    server = subprocess.Popen(["nginx", "-p", site, "-c", "nginx.conf", "-e", "stderr"])
    try:
        subprocess.run([*curl, "--retry", "10", "--retry-connrefused", "-o", "/dev/null", f"{origin}/0.json"], check=True)
        recorder = subprocess.Popen(["tcpdump", "-Z", "root", "-i", "lo", "-B", "1048576", "-w", path], stderr=subprocess.PIPE, text=True)
        assert recorder.stderr is not None
        recorder.stderr.readline()
        subprocess.run([*curl, "-Z", "--parallel-max", "20", "-K", site / "urls"], check=True, stdout=subprocess.DEVNULL)
        # libpcap hands over its last block only after its one-second timeout.
        time.sleep(2)
        recorder.send_signal(signal.SIGTERM)
        if "\n0 packets dropped" not in recorder.communicate()[1]:
            sys.exit("bench: tcpdump dropped packets while recording: run again on a quiet machine")
    finally:
        server.terminate()
        server.wait()
        subprocess.run("ip link set lo mtu 65536 && ethtool -K lo tso on gso on gro on", shell=True, check=True, stdout=subprocess.DEVNULL)


def https(path: Path) -> None:
    """The same over TLS 1.3, with curl's key log beside it."""
    http(path, secure=True)


def ethernet_frames(sample: Path) -> list[tuple[int, bytes]]:
    """The length and bytes of each frame of a sample that is Ethernet, and of none otherwise."""
    data = subprocess.run(["editcap", "-F", "pcap", sample, "-"], capture_output=True).stdout
    frames, at = [], 24
    while data[20:24] == b"\1\0\0\0" and at < len(data):
        captured, length = struct.unpack_from("<II", data, at + 8)
        frames.append((length, data[at + 16 : at + 16 + captured]))
        at += 16 + captured
    return frames


def mixed(path: Path) -> None:
    """Every Ethernet sample, over and over, shuffled into one another with each one's own order kept."""
    rng = random.Random(3)
    samples = [frames for file in sorted(SAMPLES.glob("*.pcap")) if (frames := ethernet_frames(file))]
    order = [number for number, frames in enumerate(samples) for _ in frames]
    with path.open("wb") as out:
        out.write(struct.pack("<IHHQII", 0xA1B2C3D4, 2, 4, 0, 262144, 1))
        written = 0
        while written < MIXED_PACKETS:
            rng.shuffle(order)
            rest = [iter(frames) for frames in samples]
            for number in order:
                length, frame = next(rest[number])
                out.write(struct.pack("<IIII", 1_714_564_800 + written // 50_000, written % 50_000 * 20, len(frame), length) + frame)
                written += 1


def small(path: Path) -> None:
    sample = SAMPLES / "http.pcap"
    subprocess.run(["editcap", "-F", "pcap", "-r", sample, path, "1-10"], check=True)


def get(work: Path, name: str) -> Path:
    path = work / f"{name}.pcap"
    if not path.exists():
        print(f"bench: making {path.name}", file=sys.stderr)
        {"udp": udp, "http": http, "https": https, "mixed": mixed, "small": small}[name](path.with_suffix(".part"))
        path.with_suffix(".part").rename(path)
    return path
