"""Delivers what the outbox owes, on threads of an API process: those have the settings, and are there
when work ends without a worker.
"""

import logging
import random
import threading
import time
from collections import Counter
from datetime import UTC, datetime, timedelta
from typing import NamedTuple

import msgspec
from redis import RedisError
from standardwebhooks import Webhook

from openshop import __version__
from openshop.http_client import NoAnswer, TooSlow, exchange
from service.api.views import message_id, work_view
from service.receivers import Refused, listed_target
from service.settings import Settings
from worker.store.ledger import Ledger, Progress
from worker.store.outbox import Delivery, Owed

# After each failed attempt, in seconds: ten attempts in about a day. docs/api.md states them.
PAUSES = (5, 30, 120, 600, 1800, 3600, 2 * 3600, 4 * 3600, 16 * 3600)
TIMEOUT_SECONDS = 10
_LEASE_SECONDS = TIMEOUT_SECONDS + 5
_LOOK_SECONDS = 0.5
_AT_ONCE, _AT_ONCE_EACH = 128, 4  # attempts: in all, and to one receiver
_LONGEST_ASKED_PAUSE = 24 * 3600
_GONE = 410  # by which a receiver says that it wants no more

log = logging.getLogger(__name__)


class _Result(NamedTuple):
    status: int | None = None
    error: str | None = None
    retry_after: float | None = None


class Courier:
    def __init__(self, ledger: Ledger, settings: Settings) -> None:
        self._ledger, self._hosts = ledger, settings.webhook_hosts
        self._signer = Webhook(settings.webhook_secret)
        self._under_way: dict[Owed, None] = {}
        self._room_freed = threading.Event()

    def start(self) -> None:
        threading.Thread(target=self._run, name="courier", daemon=True).start()

    def _run(self) -> None:
        while True:
            self._room_freed.clear()
            try:
                self._begin_attempts()
            except RedisError:
                pass  # /readyz tells of it, and the outbox keeps
            except Exception:
                log.exception("Callbacks could not be begun")
            self._room_freed.wait(_LOOK_SECONDS)

    def _begin_attempts(self) -> None:
        busy = Counter(owed.receiver for owed in list(self._under_way))
        for owed in self._ledger.outbox.claim(_LEASE_SECONDS, _AT_ONCE - busy.total(), _AT_ONCE_EACH, busy):
            if owed not in self._under_way:  # past its lease, where a name server hangs
                self._under_way[owed] = None
                try:
                    threading.Thread(target=self._guarded, args=(owed,), daemon=True).start()
                except RuntimeError:
                    del self._under_way[owed]
                    raise

    def _guarded(self, owed: Owed) -> None:
        try:
            self.attempt(owed)
        except Exception:  # it is due again when its lease ends
            log.exception("A callback was not recorded", extra={"fields": {"work_id": owed.work_id}})
        finally:
            del self._under_way[owed]
            self._room_freed.set()

    def attempt(self, owed: Owed) -> None:
        progress = self._ledger.progress(owed.owner, owed.kind, owed.work_id)
        address = self._ledger.outbox.address(owed)
        if not (progress and progress.delivery and address):
            return
        began, attempts = datetime.now(UTC), progress.delivery.attempts + 1
        status, error, retry_after = self._call(owed, progress, *address)
        delivery = Delivery("failed" if error else "delivered", attempts, _moment(began), status, error)
        pause = None
        if error and status != _GONE and attempts <= len(PAUSES):
            pause = PAUSES[attempts - 1] * random.uniform(0.9, 1.1)  # or an outage's callbacks come at once
            pause = max(pause, min(retry_after or 0, _LONGEST_ASKED_PAUSE))
            following = _moment(datetime.now(UTC) + timedelta(seconds=pause))
            delivery = delivery._replace(state="pending", next_attempt_at=following)
        self._ledger.outbox.record(owed, delivery, pause)
        fields = {"work_id": owed.work_id, "receiver": owed.receiver, **delivery._asdict()}
        log.log(logging.WARNING if error else logging.INFO, "callback", extra={"fields": fields})

    def _call(self, owed: Owed, progress: Progress, url: str, ended: int) -> _Result:
        data = work_view(self._ledger, owed.owner, owed.kind, progress)
        timestamp = _moment(datetime.fromtimestamp(ended, UTC))
        body = msgspec.json.encode(
            {"type": f"{owed.kind}.{data['state']}", "timestamp": timestamp, "data": data}
        )
        id_, now = message_id(owed.work_id), datetime.now(UTC)
        headers = {
            "Content-Type": "application/json",
            "User-Agent": f"openshop/{__version__}",
            "webhook-id": id_,
            "webhook-timestamp": str(int(now.timestamp())),
            "webhook-signature": self._signer.sign(id_, now, body.decode()),
        }
        try:
            target = listed_target(url, self._hosts)
            status, retry_after, _ = exchange(target.url, time.monotonic() + TIMEOUT_SECONDS, headers, body)
        except Refused as error:  # the list has changed since the submission
            return _Result(error=f"The URL {error}")
        except TooSlow:
            return _Result(error=f"The receiver did not answer within {TIMEOUT_SECONDS} s.")
        except NoAnswer as error:
            return _Result(error=f"The receiver gave no answer: {error}.")
        if status // 100 == 2:
            return _Result(status)
        redirect = " Redirects are not followed." if status // 100 == 3 else ""
        return _Result(status, f"The receiver answered {status}.{redirect}", retry_after)


def _moment(when: datetime) -> str:
    return when.strftime("%Y-%m-%dT%H:%M:%SZ")
