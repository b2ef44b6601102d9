"""The rows of bench/spark: each query on a running Spark, in turn with its like on the command."""

import os
import statistics
import subprocess
import sys
import tempfile
import time
from pathlib import Path
from typing import NamedTuple

import inputs
from measure import INSPECT, count, expect, run


class Row(NamedTuple):
    name: str
    files: list[Path]
    view: str
    sql: str
    flags: list[str]
    # SQL that counts the result's records, unless the result is that count; and what it must be.
    check: str
    records: int
    again: bool = False


class Spark:
    def __init__(self, home: str, jar: str, cores: int, scratch: Path) -> None:
        settings = {"master": f"local[{cores}]", "ui.enabled": "false", "sql.shuffle.partitions": cores, "local.dir": scratch}
        command = ["java", "-Xmx2g", "-XX:+UseParallelGC", "--add-opens=java.base/sun.nio.ch=ALL-UNNAMED"]
        command += [f"-Dspark.{name}={value}" for name, value in settings.items()]
        command += ["-cp", f"{home}/jars/*:{Path(jar).resolve()}", str(Path(__file__).resolve().with_name("SparkQueries.java"))]
        self.log = scratch / "log"
        environment = {**os.environ, "SPARK_LOCAL_IP": "127.0.0.1", "SPARK_LOCAL_HOSTNAME": "localhost"}
        with self.log.open("w") as log:
            self.process = subprocess.Popen(
                command, stdin=subprocess.PIPE, stdout=subprocess.PIPE, stderr=log, text=True, env=environment, cwd=scratch
            )
        self.ask("SELECT 1")

    def ask(self, sql: str) -> str:
        assert self.process.stdin and self.process.stdout
        print(sql, file=self.process.stdin, flush=True)
        answer = self.process.stdout.readline()
        if not answer:
            raise SystemExit(f"bench: Spark failed:\n{self.log.read_text()[-3000:]}")
        return answer.strip()

    def time(self, row: Row) -> float:
        """A new table has to find its splits, and that is timed too."""
        if not row.again:
            paths = ",".join(file.name for file in row.files)
            options = f"path '{row.files[0].parent}/{{{paths}}}', show '{row.view}', ring 'file'"
            self.ask(f"CREATE OR REPLACE TEMPORARY VIEW t USING pcap OPTIONS ({options})")
        start = time.perf_counter()
        answer = self.ask(row.sql)
        seconds = time.perf_counter() - start
        expect(row.name, int(self.ask(row.check) if row.check else answer), row.records)
        return seconds


def rows(work: Path, scratch: Path) -> list[Row]:
    udp = [inputs.get(work, "udp")]
    rings = [scratch / "a.pcap", scratch / "b.pcap"]
    for ring in rings:
        ring.symlink_to(inputs.get(work, "http").resolve())
    by = "SELECT sum(c) FROM (SELECT count(*) c FROM t GROUP BY {} ORDER BY c LIMIT 1000)".format
    columns = "time,proto,src,sport,dst,dport,len"
    parquet = f"INSERT OVERWRITE DIRECTORY '{scratch}/out' USING parquet SELECT {columns} FROM t"
    written = f"SELECT count(*) FROM parquet.`{scratch}/out`"
    calls = len(rings) * inputs.CONNECTIONS * inputs.REQUESTS_EACH
    return [
        Row("packets by src, UDP", udp, "packets", by("src"), ["--by", "src"], "", inputs.UDP_PACKETS),
        Row("the same, its splits known", udp, "packets", by("src"), ["--by", "src"], "", inputs.UDP_PACKETS, again=True),
        Row("calls by operation, two rings of HTTP", rings, "calls", by("operation"), ["--by", "operation"], "", calls),
        Row("seven columns to Parquet, or JSON, UDP", udp, "packets", parquet, ["--json", "--fields", columns], written, inputs.UDP_PACKETS),
    ]


def main(work: Path, home: str, jar: str, runs: int, scratch: Path) -> None:
    table = rows(work, scratch)
    packets = {file: count([INSPECT, file, "--fields", "n"], "") for row in table for file in row.files}
    cpus = sorted(os.sched_getaffinity(0))
    if len(cpus) < 2:
        raise SystemExit("bench: this needs two cores")
    print("| work | cores | Spark, packets/s | MB/s | command, packets/s | ratio |\n|---|---|---|---|---|---|")
    for cores in (1, 2):
        os.sched_setaffinity(0, cpus[:cores])
        start = time.perf_counter()
        spark = Spark(home, jar, cores, scratch)
        print(f"bench: Spark started in {time.perf_counter() - start:.1f} s", file=sys.stderr)
        for row in table:
            print(f"bench: the first run, which is not counted, took {spark.time(row):.1f} s", file=sys.stderr)
            pairs = [
                (spark.time(row), sum(run(work, [INSPECT, file, "--show", row.view, *row.flags]).seconds for file in row.files))
                for _ in range(runs)
            ]
            ours, command = (statistics.median(times) for times in zip(*pairs))
            ratio = statistics.median(theirs / mine for mine, theirs in pairs)
            total = sum(packets[file] for file in row.files)
            size = sum(file.stat().st_size for file in row.files)
            rates = f"{round(total / ours, -3):,.0f} | {size / ours / 1e6:,.0f} | {round(total / command, -3):,.0f}"
            print(f"| {row.name} | {cores} | {rates} | {ratio:.2f}x |", flush=True)
        spark.process.communicate()


if __name__ == "__main__":
    with tempfile.TemporaryDirectory(dir=sys.argv[1]) as folder:
        main(Path(sys.argv[1]), sys.argv[2], sys.argv[3], int(sys.argv[4]), Path(folder))
