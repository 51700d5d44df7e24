"""Socket.IO's queue on Redis, through the two methods that it leaves to a subclass."""

from __future__ import annotations

import logging
from collections.abc import Callable, Iterator
from typing import Any

import gevent
from redis import Redis, RedisError
from socketio import PubSubManager

from quakewake.foundation.redis_clients import connect_redis

_log = logging.getLogger(__name__)
_PING_S = 3.0
_RETRY_S = 0.5


class RedisQueue(PubSubManager):  # type: ignore[misc]
    """Unlike `socketio.RedisManager` it notices a silent link, and is back within a second."""

    name = "redis"

    def __init__(self, url: str, publisher: Redis) -> None:
        super().__init__(channel="quakewake:socketio", logger=logging.getLogger("socketio"))
        self.on_gap: list[Callable[[], object]] = []
        self._publisher = publisher
        # A retry would subscribe again unseen, and hide the gap.
        self._subscriber = connect_redis(url, 1, retries=0)

    def _publish(self, data: dict[str, Any]) -> None:
        try:
            self._publisher.publish(self.channel, self.json.dumps(data))
        except RedisError:
            _log.warning("a broadcast reached only this process: Redis is unavailable")

    def _listen(self) -> Iterator[bytes]:
        while True:
            try:
                yield from self._messages()
            except RedisError:
                gevent.sleep(_RETRY_S)

    def _messages(self) -> Iterator[bytes]:
        with self._subscriber.pubsub() as subscription:
            subscription.subscribe(self.channel)
            pinged = False
            while True:
                message = subscription.get_message(timeout=_PING_S)
                if message is None and pinged:
                    return
                pinged = message is None
                if message is None:
                    subscription.ping()
                elif message["type"] == "message":
                    yield message["data"]
                elif message["type"] == "subscribe":
                    for function in self.on_gap:
                        gevent.spawn(function)
