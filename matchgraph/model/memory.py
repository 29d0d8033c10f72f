"""Refusing a problem that cannot fit, before any memory is taken for it."""

from collections.abc import Iterator
from contextlib import suppress

from matchgraph._forks import forks_wait
from matchgraph.kernels import cgroups

MOST_VERTICES = 2**29  # indices have 32 bits, and a reduction may make three vertices of one

_BYTES_PER_VERTEX = 200
_BYTES_PER_RESULT = 150
_ALWAYS_FITS = 2**26


def require_room(top_count: int, bottom_count: int, weight_bytes: int = 0) -> None:
    """Raise unless these vertices, and `weight_bytes` of new storage, can be worked on."""
    size = f"{top_count:,} x {bottom_count:,}"
    if top_count + bottom_count > MOST_VERTICES:
        raise ValueError(
            f"a problem of {size} is too large: the limit is {MOST_VERTICES:,} vertices. If most "
            "have no edge, pass the edges alone to BipartiteGraph.from_edges"
        )
    needed = (top_count + bottom_count) * _BYTES_PER_VERTEX + weight_bytes
    cure = "Pass only the edges that matter to BipartiteGraph.from_edges"
    _require(needed, f"a problem of {size}", cure)


def require_room_for_pairs(shape: tuple[int, int], count: int, bytes_each: int) -> None:
    """Raise unless this many of the distances between two sets of points can be stored."""
    what = (
        f"this must store {count:,} distances between {shape[0]:,} and {shape[1]:,} points, which"
    )
    cure = "Only solve, b_matching and transport can do without them; a limit makes them fewer"
    _require(count * bytes_each, what, cure)


def require_room_for_points(name: str, count: int, dimension: int) -> None:
    """Raise unless these points can be held, each with all its coordinates."""
    what = f"{name}: a set of {count:,} points with {dimension:,} coordinates each"
    cure = "Take a sample of the points, or fewer coordinates"
    _require(count * (_BYTES_PER_VERTEX + 24 * dimension), what, cure)


def require_room_for_batch(count: int, bytes_each: int) -> None:
    """Raise unless this many results, which each keep some more bytes, can be held at once."""
    _require(count * (_BYTES_PER_RESULT + bytes_each), f"a batch of {count:,}", "Solve it in parts")


def _require(needed: int, what: str, cure: str) -> None:
    if needed > _ALWAYS_FITS:
        room, holder = min(_limits(), default=(needed, ""))
        if needed > room:
            raise MemoryError(
                f"{what} needs {needed / 2**30:,.1f} GiB of memory and {holder} "
                f"{max(room, 0) / 2**30:,.1f} GiB. {cure}"
            )


def _limits() -> Iterator[tuple[int, str]]:
    """Yield each limit that can be read, and whose it is. Without /proc, some cannot."""
    with forks_wait:
        import psutil

    with suppress(OSError, psutil.Error):
        yield psutil.virtual_memory().total, "this machine has"
    for limit in cgroups.memory_limits():
        yield limit, "this container allows"
    with suppress(OSError, psutil.Error):
        if hasattr(process := psutil.Process(), "rlimit"):  # on Linux and FreeBSD
            used = process.memory_info()
            for kind, size in ((psutil.RLIMIT_AS, used.vms), (psutil.RLIMIT_DATA, used.data)):
                if (limit := process.rlimit(kind)[0]) != psutil.RLIM_INFINITY:
                    yield limit - size, "the limit on this process's address space leaves"
