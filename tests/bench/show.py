"""What the scripts beside this one share: a running show, and ways to talk to it."""

import contextlib
import json
import os
import struct
import subprocess
import time
import urllib.request
from collections.abc import Iterator
from pathlib import Path
from typing import Any

ROOT = Path(__file__).resolve().parents[2]
PERIGON = os.environ.get("PERIGON", ROOT / "target/release/perigon")
HTTP, OSC = ("127.0.0.1", 18370), ("127.0.0.1", 18371)
OPENER = urllib.request.build_opener(urllib.request.ProxyHandler({}))


def get(path: str, token: str = "") -> bytes:
    request = urllib.request.Request(f"http://{HTTP[0]}:{HTTP[1]}{path}", headers={"Authorization": f"Bearer {token}"})
    with OPENER.open(request, timeout=60) as answer:
        return answer.read()


def state() -> dict[str, Any]:
    return json.loads(get("/api/state"))


def metrics() -> dict[str, float]:
    lines = (line.rsplit(" ", 1) for line in get("/metrics").decode().splitlines() if not line.startswith("#"))
    return {name: float(value) for name, value in lines}


def osc(address: str, *arguments: str | int | float) -> bytes:
    def text(value: str) -> bytes:
        return value.encode() + b"\0" * (4 - len(value) % 4)

    tags = "".join({str: "s", int: "i", float: "f"}[type(value)] for value in arguments)
    values = (text(value) if tag == "s" else struct.pack(">" + tag, value) for tag, value in zip(tags, arguments))
    return text(address) + text("," + tags) + b"".join(values)


@contextlib.contextmanager
def started(folder: Path, *flags: str | Path) -> Iterator[subprocess.Popen[bytes]]:
    """A show of folder/site.toml."""
    places = ["--site", folder / "site.toml", "--state-dir", folder / "state", "--listen", str(HTTP[1]), "--osc", str(OSC[1])]
    with open(folder / "log", "w") as log, subprocess.Popen([PERIGON, "run", *places, *flags], stderr=log) as show:
        try:
            yield show
        finally:
            show.terminate()
    assert show.returncode == 0, (folder / "log").read_text()


@contextlib.contextmanager
def running(folder: Path, *flags: str | Path) -> Iterator[subprocess.Popen[bytes]]:
    """The same without windows, once it is well."""
    with started(folder, "--headless", *flags) as show:
        while not is_healthy():
            assert show.poll() is None, (folder / "log").read_text()
            time.sleep(0.05)
        yield show


def is_healthy() -> bool:
    try:
        return bool(get("/healthz"))
    except OSError:
        return False
