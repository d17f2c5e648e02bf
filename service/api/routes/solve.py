import contextlib
import re
from collections.abc import Callable, Iterator
from typing import Any

from flask import Response, request
from flask_smorest import Blueprint
from redis import RedisError
from werkzeug.exceptions import NotFound

import openshop
from openshop.formats import InstanceSchema, as_utf8, load_untimed
from openshop.solver import admit
from service.api import documenting as docs
from service.api.auth import current_owner
from service.api.backend import backend
from service.api.bodies import read_body
from service.api.errors import json_response
from service.api.examples import REQUEST_EXAMPLES, SOLUTION_EXAMPLE
from service.api.roads import timed_for_solve
from service.api.routes.tasks import task_accepted
from service.api.schemas import SolutionSchema, TaskSchema
from service.api.sizing import is_small
from service.api.submitting import promise_of, requested_callback
from worker.store.estimates import solution_bytes
from worker.store.fingerprint import fingerprint, text_fingerprint
from worker.store.idempotency import Promise, Receipt
from worker.store.ledger import Submission
from worker.store.records import Full
from worker.store.solutions import Stored

blueprint = Blueprint("solve", __name__, description="Solve one instance.")

_RESPOND_ASYNC = re.compile(r"(^|,)\s*respond-async\s*($|[,;])", re.IGNORECASE)
_OVERFLOW_QUEUE = 32  # small work joins the queue only while its owner has fewer instances in it
_X_CACHE = {"X-Cache": docs.header("hit or miss")}


SOLVE_PARAMETERS = [
    docs.parameter("header", "Prefer", "`respond-async` asks for a task."),
    docs.IDEMPOTENCY_KEY,
    docs.CALLBACK_URL,
]


def documents_a_plan(own: Blueprint) -> Callable[[Any], Any]:
    """The answers of a route that ends in `answer_with_a_plan`."""

    def decorate(view: Any) -> Any:
        view = docs.problems(own, *docs.BAD_BODY, 404)(view)
        view = own.alt_response(
            202, schema=TaskSchema, headers=docs.ACCEPTED_HEADERS | _X_CACHE, success=True
        )(view)
        return own.response(200, SolutionSchema, example=SOLUTION_EXAMPLE, headers=_X_CACHE)(view)

    return decorate


def answer_with_a_plan(owner: str, instance: bytes) -> Response:
    return _Solve(owner, instance, promise_of(owner, instance)).answer()


def answer_with_a_kept_plan(owner: str, instance: bytes) -> Response:
    """For a route that refers to the plan afterwards, and heeds the Idempotency-Key itself."""
    backend().room.admit(owner, len(instance))
    return _Solve(owner, instance, promise=None, keeps=True).answer()


def answer_again(owner: str, receipt: Receipt) -> Response:
    if receipt.kind == "task":
        response = task_accepted(owner, receipt.id)
        response.headers["X-Cache"] = "hit"
        return response
    if found := backend().solutions.read(owner, receipt.id, "solution"):
        return _solved(found[0], "hit")
    raise NotFound("The solution under this Idempotency-Key was deleted, or is past its retention.")


@blueprint.post("/v1/solve")
@blueprint.doc(
    operationId="solve",
    requestBody=docs.body({"application/json": {"schema": InstanceSchema, "examples": REQUEST_EXAMPLES}}),
    parameters=SOLVE_PARAMETERS,
)
@documents_a_plan(blueprint)
def solve() -> Response:
    """Solve an instance

    Small work is answered at once. Large work, a `time_limit` above 2 s, `Prefer: respond-async`
    or a `callback_url` gets a task to poll.
    """
    return answer_with_a_plan(current_owner(), as_utf8(read_body()))


class _Solve:
    def __init__(self, owner: str, text: bytes, promise: Promise | None, keeps: bool = False) -> None:
        self.backend, self.owner, self.text = backend(), owner, text
        self.promise, self.keeps = promise, keeps
        self.callback = requested_callback()
        self.prefers_task = bool(_RESPOND_ASYNC.search(request.environ.get("HTTP_PREFER", "")))
        self.wants_task = self.prefers_task or bool(self.callback)
        self.redis_failed = False

    def answer(self) -> Response:
        if self.promise:
            with self._redis_optional():
                if receipt := self.promise.receipt(self.backend.cache.redis):
                    return answer_again(self.owner, receipt)
        as_sent = text_fingerprint(self.text)
        if not self.promise and not self.wants_task and (hit := self._cached(as_sent)):
            return _solved(hit.text, "hit")

        instance, text = timed_for_solve(self.owner, load_untimed(self.text), self.text, self.wants_task)
        if text is not self.text:  # the request alone does not say which times it had
            self.text, as_sent = text, text_fingerprint(text)
        name = fingerprint(instance)
        if self.wants_task or instance.lacks_times:
            return self._task(instance, name)
        if hit := self._cached(name):
            with self._redis_optional():
                self.backend.cache.alias(self.owner, as_sent, hit.id, self.backend.terms)
            return _solved(self._promised(hit, name), "hit")
        if not is_small(instance):
            return self._task(instance, name)
        if not self.backend.solving.acquire(self.owner):
            if (waiting := self.backend.room.backlog(self.owner).items) >= _OVERFLOW_QUEUE:
                raise Full(f"The server is busy, and {waiting:,} of your instances are queued already.")
            return self._task(instance, name)
        try:
            solution = openshop.solve(instance)
        finally:
            self.backend.solving.release(self.owner)
        stored = Stored(solution.id, solution.to_json())
        if self.keeps:
            names, terms = [name, as_sent], self.backend.terms
            self.backend.solutions.add(self.owner, names, stored, self.text, terms, kept=True)
        elif not self.redis_failed:
            with self._redis_optional():
                self.backend.cache.add(self.owner, [name, as_sent], stored, self.text, self.backend.terms)
        return _solved(self._promised(stored, name), "miss")

    @contextlib.contextmanager
    def _redis_optional(self) -> Iterator[None]:
        """Small work is answered without Redis, and waits for a dead one only once."""
        try:
            yield
        except RedisError:
            self.redis_failed = True

    def _cached(self, name: str) -> Stored | None:
        if not self.redis_failed:
            with self._redis_optional():
                return self.backend.cache.cached(self.owner, name)
        return None

    def _promised(self, solution: Stored, name: str) -> bytes:
        """Under an idempotency key the solution is kept if it fits, and rival attempts agree on one."""
        if self.promise and not self.redis_failed:
            cache = self.backend.cache
            with self._redis_optional(), contextlib.suppress(Full, openshop.LimitExceeded):
                self.backend.room.admit(self.owner, len(solution.text) + len(self.text))
                if id_ := cache.claim(self.owner, [name], self.backend.terms)[0]:
                    self.promise.record(cache.redis, Receipt("solution", id_), self.backend.terms.retention)
                receipt = self.promise.receipt(cache.redis)
                if (
                    receipt
                    and receipt.id != solution.id
                    and (first := cache.read(self.owner, receipt.id, "solution"))
                ):
                    return first[0]
        return solution.text

    def _task(self, instance: openshop.Instance, name: str) -> Response:
        if not instance.lacks_times:
            admit(instance)  # what cannot be solved is refused now, not by a failed task
        terms = self.backend.terms
        known = self.backend.solutions.claim(self.owner, [name], terms)[0]
        work = Submission(
            self.owner, "task", [self.text], solution_bytes(instance), self.promise, known, self.callback
        )
        response = answer_again(self.owner, self.backend.ledger.submit(work, terms, self.backend.room))
        response.headers["X-Cache"] = "hit" if known else "miss"
        if self.prefers_task:
            response.headers["Preference-Applied"] = "respond-async"
        return response


def _solved(text: bytes, cache_result: str) -> Response:
    return json_response(text, headers={"X-Cache": cache_result})
