"""Running a study's independent jobs, here or on an executor."""

from collections.abc import Callable, Sequence
from concurrent.futures import Executor
from typing import TypeVar

Result = TypeVar("Result")


def run_jobs(
    jobs: Sequence[Callable[[], Result]],
    executor: Executor | None = None,
    on_result: Callable[[], None] | None = None,
) -> list[Result]:
    """The result of each job, in order. After a failure, jobs not yet started are cancelled."""
    futures = [] if executor is None else [executor.submit(job) for job in jobs]
    results = []
    try:
        for wait in [future.result for future in futures] or jobs:
            results.append(wait())
            if on_result is not None:
                on_result()
    finally:
        for future in futures:
            future.cancel()
    return results
