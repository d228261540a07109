"""Starts servers on one core, loads them with wrk from another, and reports what they did."""
import contextlib
import json
import os
import re
import shutil
import socket
import statistics
import subprocess
import sys
import time
from dataclasses import dataclass
from pathlib import Path

HERE = Path(__file__).resolve().parent
PROXY_CORE, LOAD_CORE = (sorted(os.sched_getaffinity(0)) * 2)[:2]


@dataclass
class Contender:
    name: str
    pid: int
    url: str
    headers: tuple = ()
    requests: Path = None
    """A file of paths and cookies, to be asked for in turn."""


def program(name):
    return shutil.which(name, path=os.environ["PATH"] + ":/usr/sbin") or sys.exit(f"bench: {name} is not installed")


def free_ports(count):
    with contextlib.ExitStack() as stack:
        return [stack.enter_context(socket.create_server(("127.0.0.1", 0))).getsockname()[1] for _ in range(count)]


def accepts(port):
    with socket.socket() as probe:
        return probe.connect_ex(("127.0.0.1", port)) == 0


@contextlib.contextmanager
def server(cores, command, is_ready, log):
    with log.open("w") as output:
        process = subprocess.Popen(["taskset", "-c", str(cores), *map(str, command)],
                                   stdout=output, stderr=output, start_new_session=True)
    try:
        deadline = time.monotonic() + 90
        while not is_ready():
            if process.poll() is not None or time.monotonic() > deadline:
                sys.exit(f"bench: {command[0]} did not start:\n{log.read_text()}")
            time.sleep(0.02)
        yield process.pid
    finally:
        process.terminate()
        process.wait(40)


def family(pid):
    """The fields of /proc/PID/stat, after the name, for each process in a server's session."""
    members = {}
    for file in Path("/proc").glob("[0-9]*/stat"):
        with contextlib.suppress(OSError):  # Other processes come and go.
            fields = file.read_text().rpartition(")")[2].split()
            if int(fields[3]) == pid:
                members[file.parent.name] = fields
    return members


def cpu_seconds(pid):
    return sum(int(fields[11]) + int(fields[12]) for fields in family(pid).values()) / os.sysconf("SC_CLK_TCK")


def memory_megabytes(pid):
    """Resident memory. The pages that a server's own processes share count once."""
    members = family(pid)
    field = "Rss" if len(members) == 1 else "Pss"
    rollups = [Path(f"/proc/{member}/smaps_rollup").read_text() for member in members]
    return sum(int(re.search(rf"^{field}:\s+(\d+)", rollup, re.M)[1]) for rollup in rollups) * 1024 / 1e6


def measure(contender, seconds):
    before = cpu_seconds(contender.pid)
    output = subprocess.run(["taskset", "-c", str(LOAD_CORE), program("wrk"), "-t1", "-c64", f"-d{seconds}s", "--timeout=10s",
                             "-s", HERE / "ok-only.lua", *(f"-H{header}" for header in contender.headers), contender.url,
                             *([contender.requests] if contender.requests else [])],
                            check=True, capture_output=True, text=True).stdout
    result = json.loads(output.splitlines()[-1])
    if result["failed"] or not result["requests"]:
        sys.exit(f"bench: {contender.name} failed or did not answer 200 to {result['failed']} of {result['requests']} requests")
    return (result["requests"] / result["micros"] * 1e6, (cpu_seconds(contender.pid) - before) / result["requests"] * 1e6,
            result["p99"] / 1000, memory_megabytes(contender.pid))


def compare(contenders, ratios, options):
    """Prints the medians of interleaved rounds. For each pair in `ratios`, it divides round by round and prints those medians."""
    rounds = {contender.name: [] for contender in contenders}
    for number in range(1, options.rounds + 1):
        for contender in contenders:
            rounds[contender.name].append(measure(contender, options.seconds))
            print(f"round {number}: {contender.name} {rounds[contender.name][-1][0]:,.0f} requests/s", file=sys.stderr)
    medians = {name: [statistics.median(column) for column in zip(*results)] for name, results in rounds.items()}
    print("\n| | Requests/s | CPU per request (µs) | p99 (ms) | Memory (MB) |\n|---|---|---|---|---|")
    for name, (rate, cpu, p99, memory) in medians.items():
        print(f"| {name} | {rate:,.0f} | {cpu:.1f} | {p99:.1f} | {memory:.0f} |")
    for one, other in ratios:
        by_round = [[a / b for a, b in zip(*pair)] for pair in zip(rounds[one.name], rounds[other.name])]
        cells = " | ".join(f"{statistics.median(column):.2f}" for column in zip(*by_round))
        print(f"| {one.name} ÷ {other.name} | {cells} |", flush=True)
