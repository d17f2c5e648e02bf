"""Mends the gap that a full disk can leave in Valkey's append-only file.

After a partial write, Valkey truncates the file but keeps its offset. Once there is room again it goes on
after a run of zero bytes, and at its next start it refuses the file. No command is missing.
"""

import mmap
import os
import re
from collections.abc import Iterator
from pathlib import Path

_HEADER = re.compile(rb"\*\d+\r\n|\$(\d+)\r\n|(\0+)")  # of a command, or of an argument; or a gap
_COPY_BYTES = 1 << 20


def logs_in(folder: Path) -> list[Path]:
    """The files that Redis appends commands to."""
    return list(folder.glob("appendonlydir/*.incr.aof"))


def close_gaps(path: Path) -> None:
    """While Redis is not running. A file without gaps is left alone."""
    if not path.stat().st_size:
        return
    with path.open("rb") as file, mmap.mmap(file.fileno(), 0, access=mmap.ACCESS_READ) as content:
        if not (gaps := list(_gaps(content))):
            return
        mended = path.parents[1] / "temp-rewriteaof-mended.aof"  # a leftover is tidied with Redis's own
        with mended.open("wb") as copy:
            for gap_start, gap_end in [*gaps, (len(content), len(content))]:
                while part := content.read(min(_COPY_BYTES, gap_start - content.tell())):
                    copy.write(part)
                content.seek(gap_end)
            copy.flush()
            os.fsync(copy.fileno())
    mended.replace(path)


def _gaps(content: mmap.mmap) -> Iterator[tuple[int, int]]:
    """It steps over each argument, since zero bytes within one are data."""
    if content[0] and content.find(b"\r\n\0") < 0:
        return
    position = 0
    while header := _HEADER.match(content, position):
        if header[2]:
            yield header.span()
        position = header.end() + (int(header[1]) + 2 if header[1] else 0)
