"""`--out` for each kind of command. Without the flag, nothing of the exports is imported."""

import contextlib
import sys
from collections.abc import Iterator
from typing import TYPE_CHECKING

from spanloom.cli.terminal import note
from spanloom_tasks.core import catalogue

if TYPE_CHECKING:
    from spanloom.batches import Batch
    from spanloom.cli.calls import Work
    from spanloom.exports.outputs import Outputs
    from spanloom.results import Result


def for_run(out: list[str] | None, problem: str, inputs: list[str]) -> "Outputs | None":
    if not out:
        return None
    from spanloom.exports.outputs import Outputs

    return Outputs(out, [catalogue.load(problem)], inputs, batch=False)


def for_work(out: list[str] | None, work: "Work") -> "Outputs | None":
    if not out:
        return None
    from spanloom.exports.outputs import Outputs

    outputs = Outputs(out, map(catalogue.load, work.problems), work.files)
    work.inspect(outputs.admit)
    return outputs


def for_batch(out: list[str] | None, batch: "Batch") -> "Outputs | None":
    if not out:
        return None
    from spanloom.exports.outputs import Outputs, problems_of

    return Outputs(out, problems_of(batch))


@contextlib.contextmanager
def afterwards(outputs: "Outputs | None", source: "Result | Batch") -> Iterator[None]:
    """Write the files once the block has printed, even if the reader of its output, such as `head`, has left."""
    with contextlib.suppress(*[BrokenPipeError] if outputs else []):
        yield
        sys.stdout.flush()
    for message in outputs.write(source) if outputs else ():
        note(message)
