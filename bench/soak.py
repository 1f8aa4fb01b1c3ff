#!/usr/bin/env python3
"""Keeps `morsetto serve` busy with Modbus TCP clients on loopback, and reports its memory and its timers.

usage: soak.py MORSETTO [SECONDS]
"""
import pathlib
import re
import socket
import struct
import subprocess
import sys
import tempfile
import threading
import time
from concurrent.futures import ThreadPoolExecutor

PROGRAM = '''// target: mcp4
ADDRESS = (1)
LAN1 = (FXPXT, MODBUS)
V1 = TIMER(!V1, 5, 5)
V2 = C0 > 0 S(1)V1
R20 = C0
'''
R0, SECONDS_COUNTED = 2048, 2048 + 20


def request(function: int, word: int, value: int) -> bytes:
    return struct.pack('>HHHBBHH', 1, 0, 6, 1, function, word, value)


def ask(client: socket.socket, frame: bytes, length: int) -> int:
    """Gives the answer's last word."""
    client.sendall(frame)
    answer = b''
    while len(answer) < length:
        piece = client.recv(length - len(answer))
        if not piece:
            raise ConnectionError
        answer += piece
    return int.from_bytes(answer[-2:], 'big')


def work(client: socket.socket, own: int, end: float, seen: dict[int, float]) -> tuple[int, float]:
    """Writes and reads until the end. Notes when each count of the timer was first seen."""
    rounds, slowest = 0, 0.0
    while (began := time.monotonic()) < end:
        rounds += 1
        ask(client, request(6, R0 + own, rounds % 65536), 12)
        assert ask(client, request(3, R0 + own, 1), 11) == rounds % 65536
        seen.setdefault(ask(client, request(3, SECONDS_COUNTED, 1), 11), time.monotonic())
        slowest = max(slowest, time.monotonic() - began)
    return 3 * rounds, slowest


def load(clients: list[socket.socket], seconds: float) -> str:
    seen: dict[int, float] = {}
    end = time.monotonic() + seconds
    with ThreadPoolExecutor(len(clients)) as pool:
        counts, slowest = zip(*pool.map(lambda own: work(clients[own], own, end, seen), range(len(clients))))
    offsets = [at - count for count, at in sorted(seen.items())[1:]]
    return (f'{sum(counts)} requests, the slowest three in {1000 * max(slowest):.0f} ms; '
            f'{len(offsets)} timer seconds, seen at most {1000 * (max(offsets) - min(offsets)):.0f} ms late')


def pester(client: socket.socket, piece: bytes, pause: float, end: float) -> None:
    """Sends and never reads, until the controller hangs up."""
    try:
        while time.monotonic() < end:
            client.sendall(piece)
            time.sleep(pause)
    except OSError:
        pass


def soak(server: subprocess.Popen, port: int, seconds: float) -> None:
    def resident() -> str:
        return re.findall(r'VmRSS:\s*(\d+)', pathlib.Path(f'/proc/{server.pid}/status').read_text())[0]

    *clients, ninth = [socket.create_connection(('127.0.0.1', port), 10) for _ in range(9)]
    try:
        ask(ninth, request(3, R0, 1), 11)
        sys.exit('a ninth client was served')
    except ConnectionError:
        print('a ninth client: refused')
    load(clients, 3)
    before = resident()
    print(f'8 busy clients for {seconds:.0f} s: {load(clients, seconds)}; memory {before} KB, then {resident()} KB')
    end = time.monotonic() + 15
    for arguments in [(clients[6], b'\0', 0.3, end), (clients[7], request(3, R0, 120) * 100, 0.001, end)]:
        threading.Thread(target=pester, args=arguments, daemon=True).start()
    print(f'5 busy clients beside a silent, a slow and a deaf one: {load(clients[:5], 15)}; memory {resident()} KB')


def main() -> None:
    if len(sys.argv) not in (2, 3):
        sys.exit(__doc__)
    with tempfile.TemporaryDirectory() as folder:
        program = pathlib.Path(folder, 'soak.equ')
        program.write_text(PROGRAM)
        with subprocess.Popen([sys.argv[1], 'serve', program, '--tcp', '127.0.0.1:0'], stdout=subprocess.PIPE, text=True) as server:
            try:
                soak(server, int(server.stdout.readline().rsplit(':', 1)[1]), float([*sys.argv, 600][2]))
            finally:
                server.terminate()


if __name__ == '__main__':
    main()
