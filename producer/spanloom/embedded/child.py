"""The program of a `Child`: `worker SLOTS [LANE]` or `flower HOST PORT`. SIGUSR2 ends it at once."""

import os
import signal
import sys
import threading
import time

from spanloom_worker import use_one_core
from spanloom_worker.address import URL_VARIABLE, Address


def main(role: str, *arguments: str) -> int:
    threading.Thread(target=_end_with_parent, daemon=True).start()
    use_one_core()
    address = Address.parse(os.environ[URL_VARIABLE])
    if role == "flower":
        from spanloom_worker.dashboard import run_flower

        run_flower(address, arguments[0], int(arguments[1]))
        return 0
    from spanloom_worker.worker import Worker

    worker = Worker(address, int(arguments[0]), *arguments[1:])
    signal.signal(signal.SIGUSR2, lambda *_: worker.abandon())
    return worker.run()


def _end_with_parent() -> None:
    os.read(0, 1)
    signal.pthread_kill(threading.main_thread().ident or 0, signal.SIGUSR2)
    time.sleep(4)
    os.killpg(0, signal.SIGKILL)


if __name__ == "__main__":
    sys.exit(main(*sys.argv[1:]))
