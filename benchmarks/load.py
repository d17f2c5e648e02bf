"""HTTP clients on loopback that cost little, since they share the cores with the server."""

import re
import selectors
import socket
import time
from collections.abc import Callable
from typing import NamedTuple

_LENGTH = re.compile(rb"content-length: (\d+)", re.IGNORECASE)
TIMEOUT_SECONDS = 10


class Answer(NamedTuple):
    status: int  # 0: none in time, or the connection broke
    seconds: float


def hammer(port: int, path: str, body: Callable[[], bytes], clients: int, seconds: float) -> list[Answer]:
    """Each client sends its next request as soon as it has an answer."""
    answers: list[Answer] = []
    end = time.perf_counter() + seconds
    with selectors.DefaultSelector() as selector:

        def send(connection: socket.socket | None) -> None:
            connection = connection or socket.create_connection(("127.0.0.1", port))
            content = body()
            head = f"POST {path} HTTP/1.1\r\nHost: localhost\r\nContent-Length: {len(content)}\r\n\r\n"
            connection.sendall(head.encode() + content)
            selector.register(connection, selectors.EVENT_READ, (time.perf_counter(), bytearray()))

        for _ in range(clients):
            send(None)
        while selector.get_map():
            ready = selector.select(TIMEOUT_SECONDS)
            if not ready:
                return answers + [Answer(0, TIMEOUT_SECONDS)] * len(selector.get_map())
            for key, _ in ready:
                connection, (began, received) = key.fileobj, key.data
                assert isinstance(connection, socket.socket)
                received += (part := connection.recv(1 << 16))
                head, whole, content = received.partition(b"\r\n\r\n")
                if part and not (whole and len(content) >= int(_LENGTH.findall(head)[0])):
                    continue
                selector.unregister(connection)
                now = time.perf_counter()
                answers.append(
                    Answer(int(head[9:12]) if part and now - began < TIMEOUT_SECONDS else 0, now - began)
                )
                closed = not part or b"Connection: close" in head
                if closed or now > end:
                    connection.close()
                if now <= end:
                    send(None if closed else connection)
    return answers
