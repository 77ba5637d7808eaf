"""The embedded server: one for each home folder, running for as long as any process uses it.

Three lock files in the home folder do the bookkeeping, since the kernel releases a lock however its holder dies.
Users share `users.lock`. The guardian (guardian.py) holds `server.lock`, and stops the server when it gets
`users.lock` to itself. `door.lock` lets one user in or out at a time.
"""

import contextlib
import fcntl
import hashlib
import os
import socket
import stat
import subprocess
import sys
import time
from collections.abc import Iterator
from pathlib import Path
from urllib.parse import quote

from spanloom.embedded.program import server_program
from spanloom_worker.errors import ServiceError

START_SECONDS = 30


class EmbeddedServer:
    def __init__(self, home: Path) -> None:
        self.home = home
        self._guardian: subprocess.Popen[bytes] | None = None
        try:
            home.mkdir(mode=0o700, parents=True, exist_ok=True)
            self._socket = _socket_folder() / f"{hashlib.blake2b(bytes(home), digest_size=8).hexdigest()}.sock"
            self.ticket = self._open("users.lock")
            """A child that inherits this descriptor keeps the server up until it has ended too."""
        except OSError as error:
            raise ServiceError(f"cannot keep data in {home} ({error.strerror}); set SPANLOOM_HOME") from None
        self.url = f"redis+socket://{quote(str(self._socket))}"

    def join(self) -> None:
        """Become a user, and start the server unless it is up."""
        with self._locked("door.lock"):
            fcntl.flock(self.ticket, fcntl.LOCK_SH)
            started, deadline = False, time.monotonic() + START_SECONDS
            while not self._answers():
                if (started and self._guardian and self._guardian.poll() is not None) or time.monotonic() > deadline:
                    raise ServiceError(f"the embedded server did not start; see {self.home / 'server.log'}")
                started = started or self._start()
                time.sleep(0.01)

    def leave(self) -> None:
        """Stop being a user. The last one returns only when the server has stopped."""
        with contextlib.suppress(FileNotFoundError), contextlib.ExitStack() as stack:
            try:
                stack.enter_context(self._locked("door.lock"))
            finally:
                os.close(self.ticket)
            probe = self._open("users.lock")
            last = _try_lock(probe, fcntl.LOCK_EX) or not _try_lock(probe, fcntl.LOCK_SH)  # or the guardian has it
            os.close(probe)
            if last:
                stack.enter_context(self._locked("server.lock"))
                if self._guardian:
                    self._guardian.wait()

    def _start(self) -> bool:
        lock = self._open("server.lock")
        try:
            if not _try_lock(lock, fcntl.LOCK_EX):
                return False
            _socket_folder()
            settings = {"port": 0, "unixsocket": self._socket, "unixsocketperm": 600, "dir": self.home, "save": ""}
            settings |= {"appendonly": "yes", "appendfsync": "always", "maxmemory-policy": "noeviction"}
            settings["aof-use-rdb-preamble"] = "no"  # every server reads plain commands, but not another's snapshot
            server = [server_program(), *(part for name, value in settings.items() for part in (f"--{name}", value))]
            guardian = [sys.executable, "-I", "-S", Path(__file__).with_name("guardian.py"), lock, *server]
            with (self.home / "server.log").open("wb") as log:
                self._guardian = subprocess.Popen(
                    list(map(str, guardian)),
                    stdin=subprocess.DEVNULL,
                    stdout=log,
                    stderr=log,
                    cwd=self.home,
                    pass_fds=[lock],
                    start_new_session=True,
                )
            return True
        finally:
            os.close(lock)

    def _answers(self) -> bool:
        with socket.socket(socket.AF_UNIX) as probe:
            return probe.connect_ex(str(self._socket)) == 0

    def _open(self, name: str) -> int:
        return os.open(self.home / name, os.O_RDWR | os.O_CREAT, 0o600)

    @contextlib.contextmanager
    def _locked(self, name: str) -> Iterator[None]:
        lock = self._open(name)
        try:
            fcntl.flock(lock, fcntl.LOCK_EX)
            yield
        finally:
            os.close(lock)


def _try_lock(descriptor: int, kind: int) -> bool:
    try:
        fcntl.flock(descriptor, kind | fcntl.LOCK_NB)
    except BlockingIOError:
        return False
    return True


def _socket_folder() -> Path:
    """A private folder with a short path, as a socket needs. It ignores TMPDIR, which differs between shells."""
    folder = Path(f"/tmp/spanloom-{os.getuid()}")
    folder.mkdir(mode=0o700, exist_ok=True)
    found = folder.lstat()
    if found.st_uid != os.getuid() or not stat.S_ISDIR(found.st_mode) or found.st_mode & 0o077:
        raise ServiceError(f"{folder} is not a private folder of yours; remove it, or set SPANLOOM_REDIS_URL")
    return folder
