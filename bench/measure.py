"""Runs whole processes, and reports their time and peak memory."""

import os
import signal
import subprocess
import time
from pathlib import Path
from typing import IO, NamedTuple, Sequence

INSPECT = Path(__file__).resolve().parent.parent / "inspect"
ENVIRONMENT = {**os.environ, "TZ": "UTC0"}
Command = Sequence[object]


class Run(NamedTuple):
    seconds: float
    megabytes: float


class Process:
    """A command under GNU time: a child of this script would start with the script's own peak."""

    def __init__(self, work: Path, command: Command, stdout: int | IO[bytes]) -> None:
        self.command = [str(word) for word in command]
        self.peak = work / "peak"
        self.start = time.perf_counter()
        self.timer = subprocess.Popen(
            ["/usr/bin/time", "-qf", "%M", "-o", self.peak, *self.command], stdout=stdout, stderr=subprocess.PIPE, env=ENVIRONMENT
        )

    def await_line(self, phrase: str) -> None:
        assert self.timer.stderr is not None
        if not any(phrase.encode() in line for line in self.timer.stderr):
            raise SystemExit(f"bench: {self.command} never said '{phrase}'")

    def pid(self) -> int:
        return int(Path(f"/proc/{self.timer.pid}/task/{self.timer.pid}/children").read_text())

    def stop(self) -> Run:
        os.kill(self.pid(), signal.SIGTERM)
        return self.wait(check=False)

    def wait(self, check: bool = True) -> Run:
        errors = self.timer.communicate()[1]
        seconds = time.perf_counter() - self.start
        if check and self.timer.returncode:
            raise SystemExit(f"bench: {self.command} failed: {errors.decode()}")
        return Run(seconds, int(self.peak.read_text()) * 1024 / 1e6)


def run(work: Path, command: Command) -> Run:
    return Process(work, command, subprocess.DEVNULL).wait()


def count(command: Command, pattern: str) -> int:
    """Counts the lines of a command's output that match an expression."""
    with subprocess.Popen([str(word) for word in command], stdout=subprocess.PIPE, stderr=subprocess.DEVNULL, env=ENVIRONMENT) as source:
        return int(subprocess.run(["grep", "-acE", pattern], stdin=source.stdout, capture_output=True, env={"LC_ALL": "C"}).stdout)


def expect(what: str, got: object, wanted: object) -> None:
    if got != wanted:
        raise SystemExit(f"bench: our output is not complete: {what} is {got}, not {wanted}")
