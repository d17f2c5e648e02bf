import time

import pytest

from openshop.http_client import NoAnswer, TooSlow, exchange
from tests.receiver import Receiver, hang
from tests.servers import free_port


def send(url, seconds=10):
    return exchange(url, time.monotonic() + seconds, body=b"{}").status


def trickle(start):
    def answer(handler):
        handler.wfile.write(start)
        while not handler.server.closing.wait(0.02):
            handler.wfile.write(b"a")

    return answer


def test_neither_a_redirect_nor_a_proxy_is_followed(monkeypatch):
    with Receiver(307) as receiver, Receiver() as proxy:
        for name in ("http_proxy", "HTTP_PROXY", "all_proxy"):
            monkeypatch.setenv(name, proxy.url)
        for name in ("no_proxy", "NO_PROXY"):
            monkeypatch.delenv(name, raising=False)
        assert send(receiver.url) == 307
        assert ([call.path for call in receiver.calls], proxy.calls) == (["/hook?token=hush"], [])


@pytest.mark.parametrize("answer", [hang, trickle(b"HTTP/1.1 200 OK\r\nA: ")], ids=["silence", "trickle"])
def test_the_timeout_is_for_the_whole_attempt(answer):
    with Receiver(answer) as receiver:
        began = time.monotonic()
        with pytest.raises(TooSlow):
            send(receiver.url, 0.2)
        assert time.monotonic() - began < 3


def test_interim_answers_are_skipped():
    hints = b"HTTP/1.1 103 Early Hints\r\nLink: </a>\r\n\r\nHTTP/1.1 102 Processing\r\n\r\n"
    with Receiver(lambda handler: handler.wfile.write(hints + b"HTTP/1.1 200 OK\r\n\r\n")) as receiver:
        assert send(receiver.url) == 200


def test_a_body_that_trickles_past_the_deadline_is_not_taken_for_whole():
    with Receiver(trickle(b"HTTP/1.1 200 OK\r\n\r\n")) as receiver, pytest.raises(TooSlow):
        exchange(receiver.url, time.monotonic() + 0.2, answer_bytes=1000)


def test_an_endless_body_is_not_read():
    with Receiver(trickle(b"HTTP/1.1 200 OK\r\n\r\n")) as receiver:
        assert send(receiver.url) == 200


def test_other_failures_are_told_in_our_own_words():
    with pytest.raises(NoAnswer, match="refused"):
        send(f"http://127.0.0.1:{free_port()}")
    with Receiver(lambda handler: handler.wfile.write(b"hush\r\n")) as receiver:
        with pytest.raises(NoAnswer, match=r"^its answer is not HTTP$"):
            send(receiver.url)
        with pytest.raises(NoAnswer):
            send(receiver.url.replace("http", "https"), 0.5)
        assert len(receiver.calls) == 1
