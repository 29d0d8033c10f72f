"""The limits that a container sets on this process, by either version of Linux's control groups."""

from collections.abc import Iterator
from contextlib import suppress
from pathlib import Path

_OWN_GROUPS, _ALL_GROUPS = Path("/proc/self/cgroup"), Path("/sys/fs/cgroup")


def memory_limits() -> Iterator[int]:
    """Yield each limit on memory, in bytes."""
    for folder in _groups("memory"):
        yield from _numbers(folder, "memory.max", "memory.limit_in_bytes")


def core_limits() -> Iterator[int]:
    """Yield each quota of processor time, as a number of cores rounded up."""
    for folder in _groups("cpu"):
        numbers = _numbers(folder, "cpu.max", "cpu.cfs_quota_us", "cpu.cfs_period_us")
        if len(numbers) == 2 and min(numbers) > 0:
            quota, period = numbers
            yield -(-quota // period)


def _groups(controller: str) -> Iterator[Path]:
    """Yield the folder of this process's group, and those above it, whose limits hold too."""
    with suppress(OSError, ValueError):
        for line in _OWN_GROUPS.read_text().splitlines():
            _, controllers, group = line.split(":", 2)
            if not controllers or controller in controllers.split(","):
                own = Path(group.lstrip("/"))
                yield from (_ALL_GROUPS / controllers / folder for folder in (own, *own.parents))


def _numbers(folder: Path, *names: str) -> list[int]:
    """Return the numbers in those of these files that exist and set a limit."""
    numbers = []
    for name in names:
        with suppress(OSError, ValueError):  # it is not mounted here, or says "max"
            numbers += [int(word) for word in (folder / name).read_text().split()]
    return numbers
