"""The benchmarks. Each checks that our output is complete, and prints rows of one Markdown table."""

import argparse
import hashlib
import shutil
import subprocess
import time
from collections import Counter
from pathlib import Path
from statistics import median
from typing import Callable

import inputs
from measure import INSPECT, Command, Process, Run, count, expect, run

LINE = "^[0-9]{2}:[0-9]{2}:[0-9]{2}[.]"
FLOOD = 1_000_000
PINGS = 100_000


def row(work: str, peer: str, ours: str, theirs: str, ratio: str, memory: str) -> None:
    print(f"| {work} | {peer} | {ours} | {theirs} | {ratio} | {memory} |", flush=True)


def peaks(ours: list[Run], theirs: list[Run]) -> str:
    return " / ".join(f"{max(run.megabytes for run in runs):.0f} MB" for runs in (ours, theirs))


def race(work: str, peer: str, ours: Command, theirs: Command, runs: int = 0, before: Callable[[], None] = lambda: None) -> None:
    """Runs both in turn, with stdout to /dev/null. The ratio is the median of the pairs' ratios."""
    times: tuple[list[Run], list[Run]] = ([], [])
    for _ in range(runs or OPTIONS.runs):
        for results, command in zip(times, (ours, theirs)):
            before()
            results.append(run(WORK, command))
    ratio = median(b.seconds / a.seconds for a, b in zip(*times))
    seconds = (f"{median(run.seconds for run in results):.2f} s" for results in times)
    row(work, f"`{peer}`", *seconds, f"{ratio:.1f}x", peaks(*times))


def summary() -> None:
    for name in ("udp", "http"):
        file = inputs.get(WORK, name)
        ours, theirs = [INSPECT, "-r", file], ["tcpdump", "-nr", file]
        expect("the count of lines", count(ours, LINE), count(theirs, LINE))
        race(f"summary lines, {name.upper()}", "tcpdump -n", ours, theirs)


def hexdump() -> None:
    file = inputs.get(WORK, "udp")
    ours = [INSPECT, "-X", "-r", file]
    expect("the count of dumps", count(ours, "^    0000  "), inputs.UDP_PACKETS)
    race("`-X`, UDP", "tcpdump -nX", ours, ["tcpdump", "-nXr", file], runs=min(OPTIONS.runs, 3))


def json() -> None:
    file = inputs.get(WORK, "udp")
    ours = [INSPECT, "-r", file, "--format", "json"]
    expect("the count of records", count(ours, '"payload_(text|hex)":'), inputs.UDP_PACKETS)
    race("JSON with payloads, UDP", "tcpdump -n", ours, ["tcpdump", "-nr", file])


def ek() -> None:
    file = inputs.get(WORK, "udp")
    ours = [INSPECT, "-r", file, "--format", "json"]
    race("JSON with payloads, UDP (one run)", "tshark -T ek", ours, ["tshark", "-nr", file, "-T", "ek"], runs=1)


def grep() -> None:
    file, needle = inputs.get(WORK, "udp"), inputs.NEEDLE.decode()
    ours, theirs = [INSPECT, "-r", file, "--grep", needle], ["ngrep", "-q", "-I", file, needle]
    expect("the count of matches", count(ours, LINE), inputs.UDP_PACKETS // inputs.NEEDLE_EVERY)
    race("`--grep` for a literal, UDP", "ngrep -q", ours, theirs)


def streams() -> None:
    file, out = inputs.get(WORK, "http"), WORK / "streams"
    ours, theirs = [INSPECT, "-r", file, "-q", "--save-streams", out], ["tcpflow", "-r", file, "-o", out]

    def clear() -> None:
        shutil.rmtree(out, ignore_errors=True)

    def digests(command: Command) -> Counter[bytes]:
        clear()
        run(WORK, command)
        return Counter(hashlib.sha256(path.read_bytes()).digest() for path in out.iterdir() if path.name != "report.xml")

    expect("the count of streams unlike tcpflow's", (digests(theirs) - digests(ours)).total(), 0)
    race("`--save-streams`, HTTP", "tcpflow", ours, theirs, before=clear)
    clear()


def messages() -> None:
    file = inputs.get(WORK, "http")
    ours = [INSPECT, "-r", file, "--show", "messages"]
    expect("the count of messages", count(ours, LINE), 2 * inputs.CONNECTIONS * inputs.REQUESTS_EACH)
    race("HTTP messages", "tshark -Y http", ours, ["tshark", "-nr", file, "-Y", "http"], runs=min(OPTIONS.runs, 3))


def small() -> None:
    file = inputs.get(WORK, "small")
    expect("the count of lines", count([INSPECT, "-r", file], LINE), 10)
    race("a 10-packet file", "tshark", [INSPECT, "-r", file], ["tshark", "-nr", file], runs=4 * OPTIONS.runs)


def live() -> None:
    out = WORK / "live.txt"
    commands = ([INSPECT, "-i", "lo", "--udp", "9000", "-A"], ["tcpdump", "-i", "lo", "-nA", "-B", "65536", "udp port 9000"])
    shares: tuple[list[float], list[float]] = ([], [])
    runs: tuple[list[Run], list[Run]] = ([], [])
    floods = []
    for _ in range(OPTIONS.runs):
        for side, command in enumerate(commands):
            with out.open("wb") as file:
                capture = Process(WORK, command, file)
                capture.await_line("listening on")
                floods.append(float(subprocess.check_output([WORK / "load", "flood", "9000", str(FLOOD)])))
                # Long enough for either to print all that its buffer holds.
                time.sleep(3)
                runs[side].append(capture.stop())
            shares[side].append(100 * count(["cat", out], "x{64}") / FLOOD)
    out.unlink()
    printed = (f"{median(share):.1f}% (least {min(share):.1f}%)" for share in shares)
    ratio = f"{median(shares[0]) / median(shares[1]):.1f}x"
    row(f"live `-A`: 1,000,000 datagrams in {median(floods):.1f} s", "`tcpdump -nA -B 65536`", *printed, ratio, peaks(*runs))


def echo() -> None:
    commands = (
        [INSPECT, "-i", "lo", "--udp", "9000", "--echo", "--echo-rate", "1000000"],
        ["socat", "-d", "-d", "UDP4-LISTEN:9000", "PIPE"],
    )
    trips: tuple[list[list[float]], list[list[float]]] = ([], [])
    runs: tuple[list[Run], list[Run]] = ([], [])
    for _ in range(OPTIONS.runs):
        for side, command in enumerate(commands):
            server = Process(WORK, command, subprocess.DEVNULL)
            server.await_line("listening on")
            trips[side].append([float(n) for n in subprocess.check_output([WORK / "load", "ping", "9000", str(PINGS)]).split()])
            runs[side].append(server.stop())
    for index, name in enumerate(("median", "99th percentile")):
        ours, theirs = (median(trip[index] for trip in side) for side in trips)
        row(f"echo round trip, {name}", "`socat`", f"{ours:.0f} µs", f"{theirs:.0f} µs", f"{theirs / ours:.2f}x", peaks(*runs))


def memory() -> None:
    udp, http = inputs.get(WORK, "udp"), inputs.get(WORK, "http")
    tenfold = f"exec '{INSPECT}' -r <(cat '{udp}'; for i in {{1..9}}; do tail -c +25 '{udp}'; done)"
    commands: dict[str, Command] = {"packets, UDP ten times over": ["bash", "-c", tenfold]}
    for view in ("streams", "flows", "messages"):
        for file in (udp, http):
            commands[f"{view}, {file.stem.upper()}"] = [INSPECT, "-r", file, "--show", view]
    for name, command in commands.items():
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


USUAL = [summary, hexdump, json, grep, streams, messages, small, live, echo, memory]
ROWS = {function.__name__: function for function in [*USUAL, ek, soak]}

parser = argparse.ArgumentParser(prog="bench/run", description="Times inspect against its peers.")
parser.add_argument("rows", nargs="*", help=f"any of {', '.join(ROWS)}; the default is all but the slow last two")
parser.add_argument("--runs", type=int, default=5)
parser.add_argument("--work", type=Path, required=True, help=argparse.SUPPRESS)
OPTIONS = parser.parse_args()
WORK: Path = OPTIONS.work
if unknown := set(OPTIONS.rows) - set(ROWS):
    parser.error(f"no row is called {unknown.pop()}")
row("work", "peer", "inspect", "peer", "ratio", "peak memory, inspect / peer")
print("|---" * 6 + "|")
for function in [ROWS[name] for name in OPTIONS.rows] or USUAL:
    function()
