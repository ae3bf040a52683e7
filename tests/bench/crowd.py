#!/usr/bin/env python3
"""The frame time of the default rig in flight, by turns alone and with 50 consoles open and 10,000
OSC packets a second. This script shares the machine, so its own work is part of the difference."""

import contextlib
import socket
import statistics
import tempfile
import threading
import time
from pathlib import Path

import show

CONSOLES, PACKETS_A_SECOND, ROUNDS, TURN_S = 50, 10_000, 4, 8


def point(rate: int, stop: threading.Event) -> None:
    """A visitor who holds the fly button. So many trackers send the dot that none is over its limit."""
    senders, began, sent = [socket.socket(type=socket.SOCK_DGRAM) for _ in range(1 + rate // 1500)], time.monotonic(), 0
    dot = show.osc("/tuio/2Dcur", "set", 1, 0.7, 0.5, 0.0, 0.0, 0.0)
    while not stop.wait(0.005):
        while sent < rate * (time.monotonic() - began):
            senders[sent % len(senders)].sendto(show.osc("/perigon/button/fly", 1) if sent % rate == 30 else dot, show.OSC)
            sent += 1
    senders[0].sendto(show.osc("/perigon/button/fly", 0), show.OSC)


def console(number: int, stop: threading.Event) -> None:
    """What the page asks for: the stream of state, and the ring or the health."""
    with socket.create_connection(show.HTTP) as stream:
        stream.sendall(b"GET /api/events HTTP/1.1\r\nHost: localhost\r\n\r\n")
        while not stop.wait(0.7):
            assert stream.recv(1 << 20)
            show.get("/api/health" if number % 5 == 0 else "/api/ring.jpg")


def turn(consoles: int, rate: int) -> tuple[float, float]:
    """Milliseconds a frame, and the packets a second that the show took."""
    stop = threading.Event()
    threads = [threading.Thread(target=point, args=(rate, stop))] + [threading.Thread(target=console, args=(n, stop)) for n in range(consoles)]
    with contextlib.ExitStack() as ending:
        for thread in threads:
            thread.start()
            ending.callback(thread.join)
        ending.callback(stop.set)
        time.sleep(3)
        before, views, began = show.metrics(), set(), time.monotonic()
        for _ in range(TURN_S):
            time.sleep(1)
            views.add(str(show.state()["view"]))
        assert len(views) == TURN_S, "the flight stopped"
        grown = {name: value - before[name] for name, value in show.metrics().items()}
        packets = grown["perigon_osc_packets_total"] / (time.monotonic() - began)
    return 1000 * grown["perigon_frame_seconds_total"] / grown["perigon_frames_total"], packets


def main() -> None:
    with tempfile.TemporaryDirectory() as scratch:
        Path(scratch, "site.toml").touch()
        with show.running(Path(scratch)):
            turns = [(turn(0, 60), turn(CONSOLES, PACKETS_A_SECOND)) for _ in range(ROUNDS)]
    alone_ms, crowded_ms = (statistics.median(pair[side][0] for pair in turns) for side in (0, 1))
    print(f"alone {alone_ms:.1f} ms, crowded {crowded_ms:.1f} ms: {crowded_ms / alone_ms:.2f} times; {turns[-1][1][1]:.0f} packets a second were taken")


if __name__ == "__main__":
    main()
