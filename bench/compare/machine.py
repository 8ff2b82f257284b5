"""Processes pinned to cores, and what /proc says about them."""

import os
import platform
import socket
import subprocess
import tempfile
import time
from collections.abc import Callable, Iterator, Mapping, Sequence
from contextlib import ExitStack, contextmanager
from dataclasses import dataclass
from pathlib import Path

# What is measured has the first core. wrk, the upstream and the databases share the second.
MEASURED, HELPERS = ([core] for core in sorted(os.sched_getaffinity(0))[:2])
BOTH = MEASURED + HELPERS


def pinned(cores: Sequence[int], command: Sequence[object]) -> list[str]:
    return ["taskset", "--cpu-list", ",".join(map(str, cores)), *map(str, command)]


@dataclass
class Process:
    child: subprocess.Popen[bytes]
    log: Path

    def cpu_seconds(self) -> float:
        fields = Path(f"/proc/{self.child.pid}/stat").read_text().rpartition(")")[2].split()
        return (int(fields[11]) + int(fields[12])) / os.sysconf("SC_CLK_TCK")

    def resident_mib(self) -> float:
        pages = int(Path(f"/proc/{self.child.pid}/statm").read_text().split()[1])
        return pages * os.sysconf("SC_PAGE_SIZE") / 2**20

    def wait_until(self, is_ready: Callable[[], bool]) -> None:
        deadline = time.monotonic() + 180
        while not is_ready():
            if self.child.poll() is not None or time.monotonic() > deadline:
                raise RuntimeError(f"{self.child.args!r} did not start:\n{self.log.read_text()}")
            time.sleep(0.005)

    def stop(self) -> None:
        """Gently at first, since an instrumented build writes its profile as it exits."""
        self.child.terminate()
        try:
            self.child.wait(10)
        except subprocess.TimeoutExpired:
            self.child.kill()
            self.child.wait()


@dataclass
class Lab:
    """A scratch folder, and processes that all end when the run does."""

    folder: Path
    cleanup: ExitStack
    binaries: Path
    seconds: int
    rounds: int
    # Put before the command of each server that is measured.
    wrapper: Sequence[str] = ()

    def start(
        self, name: str, cores: Sequence[int], command: Sequence[object], env: Mapping[str, str] | None = None
    ) -> Process:
        log = self.folder / f"{name}.log"
        inherited = {key: value for key, value in os.environ.items() if not key.startswith("CBA_")}
        with log.open("ab") as output:
            child = subprocess.Popen(
                pinned(cores, [*self.wrapper, *command]),
                stdout=output,
                stderr=output,
                env={**inherited, **(env or {})},
                cwd=self.folder,
            )
        process = Process(child, log)
        self.cleanup.callback(process.stop)
        return process

    def serve(self, name: str, cores: Sequence[int], command: Sequence[object], port: int) -> Process:
        process = self.start(name, cores, command)
        process.wait_until(lambda: is_listening(port))
        return process

    def write(self, name: str, text: str) -> Path:
        path = self.folder / name
        path.parent.mkdir(exist_ok=True)
        path.write_text(text)
        return path


@contextmanager
def open_lab(binaries: Path, seconds: int, rounds: int) -> Iterator[Lab]:
    os.sched_setaffinity(0, HELPERS)
    with ExitStack() as cleanup:
        folder = Path(cleanup.enter_context(tempfile.TemporaryDirectory(prefix="cba-bench-")))
        yield Lab(folder, cleanup, binaries.resolve(), seconds, rounds)


def free_port() -> int:
    with socket.socket() as probe:
        probe.bind(("127.0.0.1", 0))
        return int(probe.getsockname()[1])


def is_listening(port: int) -> bool:
    with socket.socket() as probe:
        return probe.connect_ex(("127.0.0.1", port)) == 0


def hardware() -> str:
    lines = Path("/proc/cpuinfo").read_text().splitlines()
    model = next((line.partition(":")[2].strip() for line in lines if line.startswith("model name")), "unknown")
    return f"{os.cpu_count()} cores of {model}, Linux {platform.release().split('-')[0]}"
