"""Runs the embedded server, restarts it if it dies, and stops it when its last user has gone.

Started in the home folder as `guardian.py LOCK_DESCRIPTOR SERVER_COMMAND...`, with the standard library alone.
"""

import ctypes
import fcntl
import signal
import subprocess
import sys
import threading
from pathlib import Path

_PR_SET_PDEATHSIG = 1


def guard(lock: int, command: list[str]) -> None:
    deserted = threading.Event()
    users = Path("users.lock").open()  # noqa: SIM115 (held until the process ends, so that newcomers wait)

    def watch_users() -> None:
        fcntl.flock(users, fcntl.LOCK_EX)
        deserted.set()

    threading.Thread(target=watch_users, daemon=True).start()
    while not deserted.is_set():
        server = subprocess.Popen(command, pass_fds=[lock], preexec_fn=_end_with_parent)
        while server.poll() is None and not deserted.wait(0.2):
            pass
        if server.returncode is not None and server.returncode > 0:
            return  # it refused to start, and would again
        server.terminate()
        try:
            server.wait(10)
        except subprocess.TimeoutExpired:  # every write is on disk already
            server.kill()
            server.wait()


def _end_with_parent() -> None:
    if sys.platform == "linux":
        ctypes.CDLL(None).prctl(_PR_SET_PDEATHSIG, signal.SIGTERM)


if __name__ == "__main__":
    guard(int(sys.argv[1]), sys.argv[2:])
