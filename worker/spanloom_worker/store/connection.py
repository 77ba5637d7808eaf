"""The connection to the store, which waits out the server's absences."""

import time
from collections.abc import Callable
from functools import cache
from importlib import resources
from typing import Any

import redis
from redis.backoff import NoBackoff
from redis.retry import Retry

from spanloom_worker.address import Address
from spanloom_worker.errors import ServerFull, ServiceError

FORMAT = 1
PREFIX = "spanloom:"
_OUTAGES = (redis.ConnectionError, redis.TimeoutError)
_LIBRARIES = {"results": ("recorder(", "header("), "packs": ("pack_key(", "dissolve(", "drop_worker(")}


class Store:
    """Every call is safe to repeat, so a lost connection is retried for as long as it takes.

    Args:
        warn: Hears of an outage, once each, and of a server that is set up unsafely.
        revive: Is called between attempts. It may restart the server, or raise to give up.
    """

    def __init__(self, address: Address, warn: Callable[[str], None], revive: Callable[[], None] | None = None) -> None:
        self.address, self._warn, self._revive = address, warn, revive
        self._redis = redis.Redis(
            **address.redis_options(),
            protocol=2,
            socket_connect_timeout=3,
            socket_timeout=60,
            retry=Retry(NoBackoff(), 0),
        )
        self._scripts: dict[str, Any] = {}

    def verify(self) -> None:
        """Fail within seconds if the server cannot be reached, or holds a store of a newer format."""
        options = {**self.address.redis_options(), "protocol": 2, "retry": Retry(NoBackoff(), 0)}
        try:
            with redis.Redis(**options, socket_connect_timeout=3, socket_timeout=3) as probe:
                probe.ping()
        except redis.BusyLoadingError:
            pass
        except redis.AuthenticationError:
            raise ServiceError(f"the server at {self.address} refused the login; check the URL's password") from None
        except (redis.RedisError, OSError) as error:
            raise ServiceError(f"cannot reach the server at {self.address}: {str(error).rstrip('.')}") from None
        stored = self.call("GET", PREFIX + "format")
        if stored is not None and not (stored.isdigit() and int(stored) <= FORMAT):
            raise ServiceError(
                f"the store at {self.address} has format {stored.decode(errors='replace')}, newer than format "
                f"{FORMAT} that this Spanloom reads; upgrade Spanloom"
            )
        policy = self.call("INFO", "memory").get("maxmemory_policy", "noeviction")
        if policy != "noeviction":
            self._warn(f"the server may evict keys ({policy}), which would lose runs; set maxmemory-policy noeviction")

    def call(self, *command: Any) -> Any:
        return self._patiently(lambda: self._redis.execute_command(*command))  # type: ignore[no-untyped-call]

    def script(self, name: str, *arguments: Any) -> Any:
        """Run lua/NAME.lua."""
        if name not in self._scripts:
            self._scripts[name] = self._redis.register_script(_source(name))
        return self._patiently(lambda: self._scripts[name](args=arguments))

    def require_room(self) -> None:
        """Raise `ServerFull` if the server takes no more. Writes nothing."""
        self.call("SETRANGE", PREFIX + "nothing", 0, "")

    def close(self) -> None:
        self._redis.close()

    def _patiently(self, attempt: Callable[[], Any]) -> Any:
        failures = 0
        while True:
            try:
                return attempt()
            except _OUTAGES as error:
                failures += 1
                if failures == 2 and not isinstance(error, redis.BusyLoadingError):
                    self._warn(f"lost the server at {self.address}; waiting for it to come back")
            except redis.ResponseError as error:
                if isinstance(error, redis.OutOfMemoryError) or "OOM command" in str(error):
                    raise ServerFull(
                        f"the server at {self.address} is full (maxmemory); all that it stored is kept, so delete a "
                        "batch or raise its limit, and go on"
                    ) from None
                raise ServiceError(f"the server at {self.address} refused a command: {error}") from error
            if failures > 1:
                if self._revive:
                    self._revive()
                time.sleep(0.25)


def _source(name: str) -> str:
    body = _lua(name)
    needed = [library for library, uses in _LIBRARIES.items() if any(use in body for use in uses)]
    return "\n".join([*map(_lua, ["common", *needed]), body])


@cache
def _lua(name: str) -> str:
    return (resources.files(__package__) / "lua" / f"{name}.lua").read_text("utf-8")
