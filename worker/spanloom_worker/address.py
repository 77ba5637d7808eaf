"""Where the server is. One reading of the URL serves redis-py and Celery alike."""

import ssl
from dataclasses import dataclass, field
from typing import Any
from urllib.parse import parse_qsl, quote, unquote, urlsplit

from spanloom_worker.errors import ServiceError

URL_VARIABLE = "SPANLOOM_REDIS_URL"
_FORMS = "redis://[USER:PASSWORD@]HOST[:PORT][/DB], rediss://... or redis+socket://[:PASSWORD@]/PATH"
_TLS_FILES = ("ssl_ca_certs", "ssl_certfile", "ssl_keyfile")
_VERIFY = {"required": ssl.CERT_REQUIRED, "optional": ssl.CERT_OPTIONAL, "none": ssl.CERT_NONE}


@dataclass(frozen=True, repr=False)
class Address:
    """Printing an address never shows its password."""

    url: str
    host: str | None = None
    port: int = 6379
    socket: str | None = None
    database: int = 0
    username: str | None = None
    password: str | None = None
    tls: dict[str, Any] = field(default_factory=dict)

    @classmethod
    def parse(cls, url: str) -> "Address":
        try:
            return cls._parse(url)
        except (ValueError, KeyError):
            # The text is left out, and so is the cause: either may hold the password.
            raise ServiceError(f"the server's URL must be {_FORMS}, with a password's signs percent-encoded") from None

    @classmethod
    def _parse(cls, url: str) -> "Address":
        parts = urlsplit(url.strip())
        query = dict(parse_qsl(parts.query))
        username, password = unquote(parts.username or ""), unquote(parts.password or "") or query.pop("password", "")
        database = query.pop("virtual_host", None) or query.pop("db", "0")
        tls: dict[str, Any] = {}
        if parts.scheme == "rediss":
            verify = _VERIFY[query.pop("ssl_cert_reqs", "required").lower().removeprefix("cert_")]
            check_host = query.pop("ssl_check_hostname", "true").lower() != "false" and verify != ssl.CERT_NONE
            tls = {name: query.pop(name) for name in _TLS_FILES if name in query}
            tls |= {"ssl_cert_reqs": verify, "ssl_check_hostname": check_host}
        if query or parts.fragment:
            raise ValueError
        if parts.scheme in ("redis+socket", "unix") and parts.path and not parts.hostname:
            return cls(url, None, 0, unquote(parts.path), int(database), username or None, password or None)
        if parts.scheme not in ("redis", "rediss") or not parts.hostname:
            raise ValueError
        number = int(parts.path.strip("/") or database)
        return cls(url, parts.hostname, parts.port or 6379, None, number, username or None, password or None, tls)

    def __repr__(self) -> str:
        return self.socket or (f"[{self.host}]:{self.port}" if ":" in str(self.host) else f"{self.host}:{self.port}")

    def redis_options(self) -> dict[str, Any]:
        login = {"db": self.database, "username": self.username, "password": self.password}
        if self.socket:
            return {"unix_socket_path": self.socket, **login}
        return {
            "host": self.host,
            "port": self.port,
            "socket_keepalive": True,
            "ssl": bool(self.tls),
            **self.tls,
            **login,
        }

    def broker_url(self) -> str:
        """The URL for Celery, which gets `tls` as a setting of its own."""
        login = f"{quote(self.username or '', safe='')}:{quote(self.password, safe='')}@" if self.password else ""
        if self.socket:
            return f"redis+socket://{login}{quote(self.socket)}?virtual_host={self.database}"
        return f"{'rediss' if self.tls else 'redis'}://{login}{self!r}/{self.database}"
