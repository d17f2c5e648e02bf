"""Bodies that break off or are malformed, sent over a bare socket."""

import gzip
import http.client
import json
import socket
from urllib.parse import urlsplit

import pytest

from tests.samples import numbered, unprovable

ROUTES = ["/v1/solve", "/v1/batches", "/v1/verify", "/v1/import"]


def send_and_hang_up(service, request, body, **headers):
    address = urlsplit(service.url)
    lines = [f"{request} HTTP/1.1", "Host: x", *(f"{k.replace('_', '-')}: {v}" for k, v in headers.items())]
    with socket.create_connection((address.hostname, address.port), timeout=30) as connection:
        connection.sendall("\r\n".join([*lines, "", ""]).encode() + body)
        connection.shutdown(socket.SHUT_WR)
        response = http.client.HTTPResponse(connection)
        response.begin()
        return response.status, json.loads(response.read())["detail"]


@pytest.mark.parametrize("route", ROUTES)
@pytest.mark.parametrize("encoding", ["identity", "gzip"])
def test_a_body_shorter_than_its_length_is_refused(service, route, encoding):
    body = json.dumps(numbered(1)).encode()
    body = gzip.compress(body) if encoding == "gzip" else body
    answer = send_and_hang_up(service, f"POST {route}", body, Content_Length=99, Content_Encoding=encoding)
    assert answer == (400, f"The body broke off after {len(body)} of its 99 bytes.")


def test_a_batch_that_was_cut_off_leaves_nothing_in_the_way_of_its_retry(service):
    body = "".join(json.dumps(numbered(k)) + "\n" for k in range(10)).encode()
    headers = {"Idempotency-Key": "cut-off", "Content-Type": "application/x-ndjson"}
    cut = body[: len(body) // 2]
    assert send_and_hang_up(service, "POST /v1/batches", cut, Content_Length=len(body), **headers)[0] == 400
    assert service.post("/v1/batches", data=body, headers=headers).json()["total"] == 10


def test_a_cancellation_that_was_cut_off_is_not_carried_out(service):
    task = service.submit(unprovable(30, seed=77))
    assert send_and_hang_up(service, f"DELETE {task}", b"{", Content_Length=2)[0] == 400
    state = service.get(task).json()["state"]
    service.delete(task)
    assert state in ("queued", "running")


@pytest.mark.parametrize("route", ROUTES)
@pytest.mark.parametrize(
    "body",
    [b"2\r\n{}\r\n", b"9\r\n{}", b"zz\r\n{}", b"2\r\n{}xx0\r\n\r\n", b"2\r\n{}\r\n0\r\nno colon\r\n\r\n"],
)
def test_a_broken_chunked_body_is_refused(service, route, body):
    answer = send_and_hang_up(service, f"POST {route}", body, Transfer_Encoding="chunked")
    assert answer == (400, "The body broke off, or its chunks are malformed.")


def test_x_gzip_is_gzip_and_another_encoding_is_told_what_is_read(service):
    body = gzip.compress(json.dumps(numbered(4)).encode())
    assert (
        service.post("/v1/solve", data=body, headers={"Content-Encoding": "X-Gzip"}).json()["makespan"] == 5
    )
    refused = service.post("/v1/solve", data=body, headers={"Content-Encoding": "br"})
    assert (refused.status_code, refused.headers["Accept-Encoding"]) == (415, "gzip")
