"""What is accepted is on the embedded Redis's disk, and what is deleted leaves it."""

import contextlib
import resource
import secrets
import shutil

import pytest

from tests.samples import numbered
from tests.servers import ASYNC, Service, is_running, until
from tests.service.answers import assert_problem
from worker.store.append_only import close_gaps
from worker.store.disk import Disk
from worker.store.embedded import server_binary
from worker.store.records import Full

pytestmark = pytest.mark.takes(15)


@pytest.fixture(scope="module")
def embedded(tmp_path_factory):
    """Its Redis outlives a write past the limit on file sizes, which then fails as on a full disk."""
    wrapper = tmp_path_factory.mktemp("bin") / "valkey-server"
    wrapper.write_text(f'#!/bin/sh\ntrap "" XFSZ\nexec "{server_binary()}" "$@"\n')
    wrapper.chmod(0o755)
    service = Service(tmp_path_factory.mktemp("disk"), workers=0)
    service.variables["PATH"] = f"{wrapper.parent}:{service.variables['PATH']}"
    with service:
        yield service


def on_disk(service):
    content = b""
    for path in (service.folder / "openshop-data").rglob("*"):
        with contextlib.suppress(OSError):  # a folder, the socket, or a file that has just gone
            content += path.read_bytes()
    return content.decode("latin-1")


def test_work_that_redis_could_not_write_gets_no_202(embedded):
    (redis,) = embedded.children("valkey")
    soft, hard = redis.rlimit(resource.RLIMIT_FSIZE)
    retry = {**ASYNC, "Idempotency-Key": "full"}
    redis.rlimit(resource.RLIMIT_FSIZE, (1, hard))
    try:
        for _ in range(2):
            assert_problem(embedded.post("/v1/solve", numbered(1), headers=retry), 503, "disk")
        assert_problem(embedded.get("/readyz"), 503, "disk")
    finally:
        redis.rlimit(resource.RLIMIT_FSIZE, (soft, hard))
    until(lambda: embedded.get("/readyz").status_code == 200)
    task = embedded.submit(numbered(1), retry)
    assert task[-32:] in on_disk(embedded)
    redis.kill()
    until(lambda: not is_running(redis) and embedded.get("/readyz").status_code == 200)
    assert [item["id"] for item in embedded.get("/v1/tasks").json()["items"]] == [task[-32:]]


def test_gaps_between_commands_are_closed_and_zero_bytes_within_one_are_kept(tmp_path):
    command, path = b"*2\r\n$3\r\nDEL\r\n$5\r\n\0\r\n\0\0\r\n", tmp_path / "appendonlydir" / "1.incr.aof"
    path.parent.mkdir()
    path.write_bytes(command + bytes(4000) + command + bytes(1) + command[:9])
    close_gaps(path)
    assert path.read_bytes() == 2 * command + command[:9]


def test_work_that_is_larger_than_the_free_space_is_refused_beforehand(embedded):
    disk = Disk(embedded.redis, embedded.folder)
    disk.require_space(0)
    with pytest.raises(Full, match="disk has no room"):
        disk.require_space(shutil.disk_usage(embedded.folder).total)


def test_what_is_deleted_or_has_expired_leaves_the_disk_at_a_start_and_at_intervals(embedded):
    # Short random names, which Redis's compression leaves whole.
    kept, deleted, expired, later = names = [secrets.token_hex(5) for _ in range(4)]
    ids = {name: embedded.post("/v1/solve", numbered(2) | {"name": name}).json()["id"] for name in names}
    embedded.delete(f"/v1/solutions/{ids[deleted]}")
    embedded.redis.pexpire(*embedded.redis.keys(f"*:solution:{ids[expired]}"), 1)
    assert all(name in on_disk(embedded) for name in names)
    embedded.stop()
    (embedded.folder / "openshop-data" / "temp-rewriteaof-7.aof").write_text(deleted)  # of a killed rewrite
    embedded.variables["OPENSHOP_ERASE_SECONDS"] = "2"
    embedded.start()
    assert deleted not in on_disk(embedded) and expired not in on_disk(embedded)
    embedded.delete(f"/v1/solutions/{ids[later]}")
    until(lambda: [name for name in names if name in on_disk(embedded)] == [kept])
