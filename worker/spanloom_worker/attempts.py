"""What becomes of a run whose process has died."""

import re
import signal

from spanloom_tasks.core.runs import Outcome, Status

MOST_ATTEMPTS = 3
OVERRAN = "it ran far past its time limit and was killed"
WORKER_LOST = "its whole worker died or was cut off"
PROCESS_LOST = "its process died"


def cause_of_death(error: BaseException) -> str:
    """The cause, from Celery's report of a lost process."""
    match = re.search(r"signal \d+ \((\w+)\)|exitcode -?\d+", str(error))
    if match is None:
        return f"its task raised {type(error).__name__}: {error}"
    if match[1] == signal.SIGALRM.name:
        return OVERRAN
    hint = ", as when the machine runs out of memory" if match[1] == signal.SIGKILL.name else ""
    return f"its process ended with {match[0]}{hint}"


def verdict(deaths: int, cause: str) -> Outcome | None:
    """How the run ends without being started again, or None if it gets another attempt."""
    if cause == OVERRAN:
        return Outcome(Status.TIMEOUT, message=OVERRAN)
    if deaths >= MOST_ATTEMPTS:
        return Outcome(Status.FAILED, message=f"gave up after {deaths} attempts; in the last, {cause}")
    return None
