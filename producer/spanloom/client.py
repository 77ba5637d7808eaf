"""The way into the service."""

import dataclasses
import os
from collections.abc import Iterable, Iterator, Mapping, Sized
from typing import Any, Self

from spanloom import formats
from spanloom.batches import Batch, all_batches
from spanloom.jobs import Job, seeds_of, vetted
from spanloom.replaying import Replay, replay
from spanloom.service import Service, warn
from spanloom.submitting import Submission, check_run_count, create_batch
from spanloom_worker.errors import ServerFull, ServiceError


class Client:
    """A connection to the server at `url`, or at SPANLOOM_REDIS_URL, or else to the embedded one.

    Use it in a `with` block. Waiting for a batch on the embedded server starts local workers, one a core. `workers`
    sets their number, and starts them for any server. They stop when the client closes; the results stay.
    """

    def __init__(self, url: str | None = None, *, workers: int | None = None) -> None:
        self._service = Service(url, workers)

    def __enter__(self) -> Self:
        return self

    def __exit__(self, *_: object) -> None:
        self.close()

    def close(self) -> None:
        self._service.close()

    def submit(
        self,
        problem: str,
        instances: Iterable[Any],
        *,
        method: str = "auto",
        options: Mapping[str, Any] | None = None,
        seed: int = 0,
        repeat: int | None = None,
        time_limit: float | None = None,
        effort: int | None = None,
        memory_limit: float | str | None = None,
        fresh: bool = False,
        keep: str = "all",
    ) -> Batch:
        """Submit a `Job` for each instance. A wrong call or an unreadable file raises, and leaves no batch.

        Args:
            fresh: Compute every run, even one whose answer is stored.
            keep: "all" solutions, or only the "best" of each summary row.
        """
        limits: dict[str, Any] = {"time_limit": time_limit, "effort": effort, "memory_limit": memory_limit}
        template = Job(problem, None, method=method, options=options, seed=seed, repeat=repeat, **limits)
        vetted(template)
        if (
            isinstance(instances, str | os.PathLike | Mapping)
            or hasattr(instances, "columns")
            or hasattr(instances, "adj")
        ):
            instances = [instances]
        check_run_count(len(seeds_of(template)) * (len(instances) if isinstance(instances, Sized) else 1))
        jobs = (
            dataclasses.replace(template, instance=instance, name=formats.name_of(instance) or f"instance {number}")
            for number, instance in enumerate(instances)
        )
        return self._submit(jobs, problem, fresh, keep, strict=True)

    def submit_jobs(self, jobs: Iterable[Job], *, title: str = "jobs", fresh: bool = False, keep: str = "all") -> Batch:
        """Submit jobs of any problems and settings, which are read as they are needed. A bad job ends `invalid`."""
        return self._submit(jobs, title, fresh, keep, strict=False)

    def batch(self, id: str) -> Batch:
        batch = Batch(self._service, id)
        batch.status()
        return batch

    def batches(self) -> Iterator[Batch]:
        """Every stored batch, the oldest first."""
        return all_batches(self._service)

    def replay(self, run: str) -> Replay:
        """Compute a stored run again in this process, at its recorded effort."""
        return replay(self._service.store, run)

    def _submit(self, jobs: Iterable[Job], title: str, fresh: bool, keep: str, strict: bool) -> Batch:
        store = self._service.store
        batch = Batch(self._service, create_batch(store, title, keep, fresh))
        try:
            Submission(store, batch.id, strict, self._service.announce).add_all(jobs)
        except ServerFull as error:
            raise ServerFull(f"batch {batch.id} is only partly submitted: {error}") from None
        except ServiceError:
            raise
        except KeyboardInterrupt:
            warn(f"batch {batch.id} is only partly submitted; submit it again, and only what is missing is computed")
            raise
        except Exception:
            batch.delete()
            raise
        return batch
