"""The benchmarks. Each checks that our output is complete, and prints rows of one Markdown table."""

import argparse
import hashlib
import os
import shutil
import subprocess
import time
from collections import Counter
from pathlib import Path
from statistics import median
from typing import Callable, Iterator

import inputs
from measure import INSPECT, Command, Process, Run, count, expect, run

LINE = "^[0-9]{2}:[0-9]{2}:[0-9]{2}[.]"
FLOOD = 1_000_000
PINGS = 100_000
USAGE_ERROR = 2
SAMPLE_KEYS = INSPECT.parent / "samples/https.keys"
STARTS = [
    "FILE",
    "-nr FILE --udp 9",
    "FILE --where tcp.port==8080",
    "FILE tcp port 8080",
    "FILE --format json",
    "FILE --show flows",
    "FILE --show calls",
    "FILE --by src",
    "TLS --keylog KEYS",
    "--help",
    "fields",
]


def row(work: str, peer: str, ours: str, theirs: str, ratio: str, memory: str) -> None:
    print(f"| {work} | {peer} | {ours} | {theirs} | {ratio} | {memory} |", flush=True)


def peaks(ours: list[Run], theirs: list[Run]) -> str:
    return " / ".join(f"{max(run.megabytes for run in runs):.0f} MB" for runs in (ours, theirs))


def opponent(ours: Command, name: str = "", peer: Command = ()) -> tuple[str, Command]:
    """The name and command to race against: the peer's, or with --against our own in the other build."""
    if OTHER is None:
        return f"`{name}`", peer
    return OTHER.parent.name[:7], [OTHER if word == INSPECT else word for word in ours]


def other_lacks(*words: str | Path) -> bool:
    """Whether the build of --against is too old for these options, in which case their row says so."""
    if OTHER is None or subprocess.run([OTHER, "-r", inputs.get(WORK, "small"), *words], capture_output=True).returncode != USAGE_ERROR:
        return False
    row(f"`{' '.join(word for word in words if isinstance(word, str))}`", OTHER.parent.name[:7], "", "has no such option", "", "")
    return True


def turns(runs: int) -> Iterator[int]:
    """Whose turn it is: 0 is ours. Each side goes first in every other pair."""
    for pair in range(runs):
        yield from (1, 0) if pair % 2 else (0, 1)


def factor(ratio: float) -> str:
    return f"{ratio:.2f}x" if OTHER or ratio < 1.5 else f"{ratio:.1f}x"


def race(work: str, ours: Command, other: tuple[str, Command], runs: int = 0, before: Callable[[], None] = lambda: None, digits: int = 2) -> None:
    """Runs both in turn, with stdout to /dev/null. The ratio is the median of the pairs' ratios."""
    name, theirs = other
    times: tuple[list[Run], list[Run]] = ([], [])
    for side in turns(runs or OPTIONS.runs):
        before()
        times[side].append(run(WORK, (ours, theirs)[side]))
    ratio = median(b.seconds / a.seconds for a, b in zip(*times))
    seconds = (f"{median(run.seconds for run in results):.{digits}f} s" for results in times)
    row(work, name, *seconds, factor(ratio), peaks(*times))


def few() -> int:
    """How many runs a slow peer gets."""
    return OPTIONS.runs if OTHER else min(OPTIONS.runs, 3)


def title(name: str) -> str:
    return name if name == "mixed" else name.upper()


def summary() -> None:
    for name in ("mixed", "udp", "http"):
        file = inputs.get(WORK, name)
        ours = [INSPECT, "-r", file]
        other = opponent(ours, "tcpdump -n", ["tcpdump", "-nr", file])
        expect("the count of lines", count(ours, LINE), count(other[1], LINE))
        race(f"summary lines, {title(name)}", ours, other)


def port() -> None:
    file = inputs.get(WORK, "mixed")
    ours = [INSPECT, "-r", file, "--udp", "9"]
    other = opponent(ours, "tcpdump -n udp port 9", ["tcpdump", "-nr", file, "udp port 9"])
    said = subprocess.run(ours, capture_output=True, text=True, check=True).stderr
    expect("the summary", said.split(": ")[-1].strip(), f"{count(['tcpdump', '-qnr', file], LINE)} packets seen, 0 selected")
    race("`--udp 9`, mixed", ours, other)


def threads() -> None:
    if OTHER:
        return
    mixed, udp, http = (inputs.get(WORK, name) for name in ("mixed", "udp", "http"))
    works = {"lines, mixed": [mixed], "lines, UDP": [udp], "JSON, mixed": [mixed, "--json"], "JSON, UDP": [udp, "--json"], "calls, HTTP": [http, "--show", "calls"]}
    for work, words in works.items():
        two, one = ([INSPECT, *words, "--threads", number] for number in "21")
        expect("the checksum of the output", checksum(two), checksum(one))
        race(f"two threads: {work}", two, ("`--threads 1`", one))


def checksum(command: Command) -> int:
    return int(subprocess.check_output(["bash", "-o", "pipefail", "-c", '"$@" 2>/dev/null | cksum', "-", *command]).split()[0])


def hexdump() -> None:
    file = inputs.get(WORK, "udp")
    ours = [INSPECT, "-X", "-r", file]
    expect("the count of dumps", count(ours, "^    0000  "), inputs.UDP_PACKETS)
    race("`-X`, UDP", ours, opponent(ours, "tcpdump -nX", ["tcpdump", "-nXr", file]), runs=few())


def json() -> None:
    for name in ("mixed", "udp"):
        file = inputs.get(WORK, name)
        ours = [INSPECT, "-r", file, "--format", "json"]
        expect("the count of records", count(ours, '"payload_(text|hex)":'), count(["tcpdump", "-qnr", file], LINE))
        race(f"JSON with payloads, {title(name)}", ours, opponent(ours, "tcpdump -n", ["tcpdump", "-nr", file]))


def ek() -> None:
    file = inputs.get(WORK, "udp")
    ours = [INSPECT, "-r", file, "--format", "json"]
    race("JSON with payloads, UDP (one run)", ours, opponent(ours, "tshark -T ek", ["tshark", "-nr", file, "-T", "ek"]), runs=1)


def grep() -> None:
    file, needle = inputs.get(WORK, "udp"), inputs.NEEDLE.decode()
    ours = [INSPECT, "-r", file, "--grep", needle]
    expect("the count of matches", count(ours, LINE), inputs.UDP_PACKETS // inputs.NEEDLE_EVERY)
    race("`--grep` for a literal, UDP", ours, opponent(ours, "ngrep -q", ["ngrep", "-q", "-I", file, needle]))


def where() -> None:
    if other_lacks("-Y", "udp"):
        return
    for name, expression in (("udp", "ip.src == 10.0.0.0/28 && udp.length > 500"), ("http", "ip.addr == 127.0.0.0/8 && tcp.flags.syn == 1")):
        file = inputs.get(WORK, name)
        ours = [INSPECT, "-r", file, "-Y", expression]
        other = opponent(ours, "tshark -Y", ["tshark", "-nr", file, "-Y", expression])
        bpf = "src net 10.0.0.0/28 and udp[4:2] > 500" if name == "udp" else "net 127.0.0.0/8 and tcp[13] & 2 != 0"
        expect("the count of matches", count(ours, LINE), count(["tcpdump", "-nr", file, bpf], LINE))
        race(f"a header filter, {name.upper()}", ours, other, runs=few())


def by() -> None:
    if other_lacks("--by", "src"):
        return
    lines = [INSPECT, "-r", inputs.get(WORK, "udp")]
    ours = [*lines, "--by", "src"]
    counts = subprocess.check_output([*ours, "--fields", "count"]).split()
    expect("the sum of the groups", sum(map(int, counts)), inputs.UDP_PACKETS)
    race("`--by src`, UDP", ours, opponent(ours, "inspect", lines))


def streams() -> None:
    file, out = inputs.get(WORK, "http"), WORK / "streams"
    ours = [INSPECT, "-r", file, "-q", "--save-streams", out]
    other = opponent(ours, "tcpflow", ["tcpflow", "-r", file, "-o", out])

    def clear() -> None:
        shutil.rmtree(out, ignore_errors=True)

    def digests(command: Command) -> Counter[bytes]:
        clear()
        run(WORK, command)
        return Counter(hashlib.sha256(path.read_bytes()).digest() for path in out.iterdir() if path.name != "report.xml")

    expect(f"the count of streams unlike those of {other[0]}", (digests(other[1]) - digests(ours)).total(), 0)
    race("`--save-streams`, HTTP", ours, other, before=clear)
    clear()


def messages() -> None:
    file = inputs.get(WORK, "http")
    ours = [INSPECT, "-r", file, "--show", "messages"]
    expect("the count of messages", count(ours, LINE), 2 * inputs.CONNECTIONS * inputs.REQUESTS_EACH)
    race("HTTP messages", ours, opponent(ours, "tshark -Y http", ["tshark", "-nr", file, "-Y", "http"]), runs=few())


def decrypted() -> None:
    if other_lacks("--keylog", SAMPLE_KEYS):
        return
    file = inputs.get(WORK, "https")
    keys = file.with_suffix(".keys")
    ours = [INSPECT, "-r", file, "--keylog", keys, "--show", "messages"]
    expect("the count of messages", count(ours, " TCP  http  "), 2 * inputs.CONNECTIONS * inputs.REQUESTS_EACH)
    tshark = ["tshark", "-nr", file, "-o", f"tls.keylog_file:{keys}", "-Y", "http"]
    race("HTTP messages, decrypted", ours, opponent(ours, "tshark -Y http", tshark), runs=few())


def flows() -> None:
    ours = [INSPECT, "-r", inputs.get(WORK, "http"), "--show", "flows"]
    other = opponent(ours)
    expect("the count of flows", *(count([*command, "--format", "json"], '"type":"flow"') for command in (ours, other[1])))
    race("`--show flows`, HTTP", ours, other)


def transcript() -> None:
    ours = [INSPECT, "-r", inputs.get(WORK, "http"), "--show", "streams"]
    other = opponent(ours)
    expect("the count of responses", *(count(command, "HTTP/1.1 200 OK") for command in (ours, other[1])))
    race("`--show streams`, HTTP", ours, other)


def calls() -> None:
    if other_lacks("--show", "calls"):
        return
    file = inputs.get(WORK, "http")
    ours = [INSPECT, "-r", file, "--show", "calls"]
    expect("the count of calls", count(ours, LINE), inputs.CONNECTIONS * inputs.REQUESTS_EACH)
    race("HTTP calls", ours, opponent(ours, "tshark -Y http", ["tshark", "-nr", file, "-Y", "http"]), runs=few())


def small() -> None:
    file = inputs.get(WORK, "small")
    ours = [INSPECT, "-r", file]
    expect("the count of lines", count(ours, LINE), 10)
    race("a 10-packet file", ours, opponent(ours, "tshark", ["tshark", "-nr", file]), runs=4 * OPTIONS.runs)


def start() -> None:
    """Command lines with almost nothing to do, against Java's own start. The installed launcher runs, as ./inspect first checks the build."""
    (WORK / "Empty.java").write_text("class Empty { public static void main(String[] arguments) {} }")
    java = Path(os.environ["JAVA_HOME"], "bin") if "JAVA_HOME" in os.environ else Path()
    subprocess.run([java / "javac", WORK / "Empty.java"], check=True)
    files = {"FILE": inputs.get(WORK, "small"), "TLS": INSPECT.parent / "samples/https.pcap", "KEYS": SAMPLE_KEYS}
    for line in STARTS:
        words = [files.get(word, word) for word in line.split()]
        ours = [INSPECT.parent / "target/app/bin/inspect", *words]
        other = (OTHER.parent.name[:7], [OTHER.parent / "target/app/bin/inspect", *words]) if OTHER else ("an empty Java program", [java / "java", "-cp", WORK, "Empty"])
        if subprocess.run(other[1], capture_output=True).returncode != USAGE_ERROR:
            race(f"start: `{line}`", ours, other, runs=4 * OPTIONS.runs, digits=3)


def live() -> None:
    out = WORK / "live.txt"
    ours = [INSPECT, "-i", "lo", "--udp", "9000", "-A"]
    name, theirs = opponent(ours, "tcpdump -nA -B 65536", ["tcpdump", "-i", "lo", "-nA", "-B", "65536", "udp port 9000"])
    shares: tuple[list[float], list[float]] = ([], [])
    runs: tuple[list[Run], list[Run]] = ([], [])
    floods = []
    for side in turns(OPTIONS.runs):
        with out.open("wb") as file:
            capture = Process(WORK, (ours, theirs)[side], file)
            capture.await_line("listening on")
            floods.append(float(subprocess.check_output([WORK / "load", "flood", "9000", str(FLOOD)])))
            # Long enough for either to print all that its buffer holds.
            time.sleep(3)
            runs[side].append(capture.stop())
        shares[side].append(100 * count(["cat", out], "x{64}") / FLOOD)
    out.unlink()
    printed = (f"{median(share):.1f}% (least {min(share):.1f}%)" for share in shares)
    ratio = factor(median(shares[0]) / median(shares[1]))
    row(f"live `-A`: 1,000,000 datagrams in {median(floods):.1f} s", name, *printed, ratio, peaks(*runs))


def flood() -> None:
    """What is kept of the same flood as JSON, and in a file. It has no peer."""
    if OTHER:
        return
    out = WORK / "flood.out"
    for work, words, reader in (("as JSON", ["--json"], ["cat"]), ("with `--write`", ["-q", "-w", "-"], ["tcpdump", "-nAr"])):
        kept, runs = [], []
        for _ in range(OPTIONS.runs):
            with out.open("wb") as file:
                capture = Process(WORK, [INSPECT, "-i", "lo", "--udp", "9000", *words], file)
                capture.await_line("listening on")
                seconds = float(subprocess.check_output([WORK / "load", "flood", "9000", str(FLOOD)]))
                runs.append(capture.stop())
            kept.append(count([*reader, out], "x{64}"))
        memory = f"{max(run.megabytes for run in runs):.0f} MB"
        row(f"live {work}: 1,000,000 datagrams in {seconds:.1f} s", "", f"{FLOOD - min(kept):,} lost at most", "", "", memory)
    out.unlink()


def echo() -> None:
    ours = [INSPECT, "-i", "lo", "--udp", "9000", "--echo", "--echo-rate", "1000000"]
    peer, theirs = opponent(ours, "socat", ["socat", "-d", "-d", "UDP4-LISTEN:9000", "PIPE"])
    trips: tuple[list[list[float]], list[list[float]]] = ([], [])
    runs: tuple[list[Run], list[Run]] = ([], [])
    for side in turns(OPTIONS.runs):
        server = Process(WORK, (ours, theirs)[side], subprocess.DEVNULL)
        server.await_line("listening on")
        trips[side].append([float(n) for n in subprocess.check_output([WORK / "load", "ping", "9000", str(PINGS)]).split()])
        runs[side].append(server.stop())
    for index, name in enumerate(("median", "99th percentile")):
        we, they = (median(trip[index] for trip in side) for side in trips)
        row(f"echo round trip, {name}", peer, f"{we:.0f} µs", f"{they:.0f} µs", factor(they / we), peaks(*runs))


def memory() -> None:
    udp, http = inputs.get(WORK, "udp"), inputs.get(WORK, "http")
    tenfold = f"exec \"$0\" -r <(cat '{udp}'; for i in {{1..9}}; do tail -c +25 '{udp}'; done)"
    commands: dict[str, Command] = {"packets, UDP ten times over": ["bash", "-c", tenfold, INSPECT]}
    for view in ("streams", "flows", "messages"):
        # With --against, the views of HTTP have rows of their own.
        for file in (udp,) if OTHER else (udp, http):
            commands[f"{view}, {file.stem.upper()}"] = [INSPECT, "-r", file, "--show", view]
    for name, command in commands.items():
        if OTHER:
            race(name, command, opponent(command), runs=min(OPTIONS.runs, 3))
            continue
        result = run(WORK, command)
        row(f"{name} (one run)", "", f"{result.seconds:.2f} s", "", "", f"{result.megabytes:.0f} MB")


def soak() -> None:
    """Ten minutes of bursts from new ports. It reports resident memory after each minute."""
    capture = Process(WORK, [INSPECT, "-i", "lo", "--udp", "9000", "-A"], subprocess.DEVNULL)
    capture.await_line("listening on")
    resident = []
    for _ in range(10):
        for _ in range(60):
            subprocess.run([WORK / "load", "flood", "9000", "20000"], stdout=subprocess.DEVNULL, check=True)
            time.sleep(1)
        resident.append(int(Path(f"/proc/{capture.pid()}/statm").read_text().split()[1]) * 4096 // 10**6)
    capture.stop()
    row("live for ten minutes, by minute", "", "", "", "", " ".join(map(str, resident)) + " MB")


USUAL = [summary, port, threads, hexdump, json, grep, where, by, streams, messages, calls, decrypted, small, start, live, flood, echo, memory]
WITHOUT_PEER = [flows, transcript]
ROWS = {function.__name__: function for function in [*USUAL, *WITHOUT_PEER, ek, soak]}

parser = argparse.ArgumentParser(prog="bench/run", description="Times inspect against its peers.")
parser.add_argument("rows", nargs="*", help=f"any of {', '.join(ROWS)}; the default is all but the slow last two")
parser.add_argument("--against", type=Path, metavar="REV", help="race that commit in place of the peers; flows and transcript need it")
parser.add_argument("--runs", type=int, default=5)
parser.add_argument("--work", type=Path, required=True, help=argparse.SUPPRESS)
OPTIONS = parser.parse_args()
WORK: Path = OPTIONS.work
OTHER: Path | None = OPTIONS.against
if unknown := set(OPTIONS.rows) - set(ROWS):
    parser.error(f"no row is called {unknown.pop()}")
CHOSEN = [ROWS[name] for name in OPTIONS.rows] or USUAL + (WITHOUT_PEER if OTHER else [])
if not OTHER and (lonely := set(CHOSEN) & set(WITHOUT_PEER)):
    parser.error(f"the row {lonely.pop().__name__} has no peer: add --against REV")
row("work", "peer", "inspect", "peer", "ratio", "peak memory, inspect / peer")
print("|---" * 6 + "|")
for function in CHOSEN:
    function()
