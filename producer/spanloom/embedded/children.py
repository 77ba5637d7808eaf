"""A worker or Flower process that this one starts, and that ends when its standard input closes (see child.py)."""

import contextlib
import os
import signal
import subprocess
import sys
import tempfile

from spanloom.embedded.server import EmbeddedServer
from spanloom_worker.address import URL_VARIABLE, Address
from spanloom_worker.errors import ServiceError

MOST_RESTARTS = 5


class Child:
    def __init__(self, arguments: list[str], address: Address, server: EmbeddedServer | None) -> None:
        self._arguments, self._address, self._server = arguments, address, server
        self._log = tempfile.TemporaryFile()  # noqa: SIM115 (closed by `stop`)
        self._restarts = 0
        self._process = self._start()

    def keep_alive(self) -> None:
        """Start it again if it was killed. Raises if it ended by itself, or too often."""
        code = self._process.poll()
        if code is None:
            return
        self._end()
        self._restarts += 1
        if code > 0 or self._restarts > MOST_RESTARTS:
            self._log.seek(0)
            last_words = self._log.read()[-2000:].decode(errors="replace").strip().rpartition("\n")[2]
            raise ServiceError(f"the local {self._arguments[0]} ended with status {code}: {last_words}")
        self._process = self._start()

    def stop(self) -> None:
        self._end()
        self._log.close()

    def _start(self) -> "subprocess.Popen[bytes]":
        # -P keeps the user's own modules, such as a tasks.py, out of the way. The URL may hold a password, so it
        # stays off the command line.
        return subprocess.Popen(
            [sys.executable, "-P", "-m", "spanloom.embedded.child", *self._arguments],
            stdin=subprocess.PIPE,
            stdout=self._log,
            stderr=self._log,
            env=os.environ | {URL_VARIABLE: self._address.url},
            pass_fds=[self._server.ticket] if self._server else [],
            start_new_session=True,
        )

    def _end(self) -> None:
        assert self._process.stdin
        self._process.stdin.close()
        if self._process.poll() is None:
            self._process.send_signal(signal.SIGUSR2)  # a fork of this process may hold the pipe open too
        try:
            self._process.wait(5)
        except subprocess.TimeoutExpired:
            with contextlib.suppress(ProcessLookupError):
                os.killpg(self._process.pid, signal.SIGKILL)
            self._process.wait()
