"""A task or a batch as clients see it, in an answer or in a callback."""

from typing import Any

from worker.store.ledger import Ledger, Progress
from worker.store.records import key

_COUNTS = ("total", "done", "failed", "cancelled")


def work_view(ledger: Ledger, owner: str, kind: str, progress: Progress) -> dict[str, Any]:
    own = _task(ledger, owner, progress) if kind == "task" else _batch(progress)
    callback = progress.delivery and {"id": message_id(progress.id), **progress.delivery._asdict()}
    return {"id": progress.id, **own, "created_at": progress.created_at, "callback": callback}


def message_id(work_id: str) -> str:
    """Work ends once, so it has one message."""
    return f"msg_{work_id}"


def _task(ledger: Ledger, owner: str, progress: Progress) -> dict[str, Any]:
    item = ledger.task_item(owner, progress)
    waits = item.state == "queued"
    return {
        "state": item.state,
        "queue_position": ledger.chunks.position(key(owner, "task", progress.id)) if waits else None,
        "solution_id": item.solution_id,
        "solution_url": item.solution_id and f"/v1/solutions/{item.solution_id}",
        "error": item.error,
        "best": progress.best if item.state in ("running", "done") else None,
    }


def _batch(progress: Progress) -> dict[str, Any]:
    counts = {name: getattr(progress, name) for name in _COUNTS}
    return {"state": progress.state, **counts, "results_url": f"/v1/batches/{progress.id}/results"}
