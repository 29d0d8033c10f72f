"""Refusing a problem that cannot fit, before any memory is taken for it."""

MOST_VERTICES = 2**29  # indices have 32 bits, and a reduction may make three vertices of one

_BYTES_PER_VERTEX = 200
_ALWAYS_FITS = 2**28


def require_room(top_count: int, bottom_count: int, weight_bytes: int = 0) -> None:
    """Raise unless these vertices, and `weight_bytes` of new storage, can be worked on."""
    size = f"{top_count:,} x {bottom_count:,}"
    if top_count + bottom_count > MOST_VERTICES:
        raise ValueError(
            f"a problem of {size} is too large: the limit is {MOST_VERTICES:,} vertices. If most "
            "have no edge, pass the edges alone to BipartiteGraph.from_edges"
        )
    needed = (top_count + bottom_count) * _BYTES_PER_VERTEX + weight_bytes
    if needed <= _ALWAYS_FITS:
        return
    import psutil

    total = psutil.virtual_memory().total
    if needed > total:
        raise MemoryError(
            f"a problem of {size} needs {needed / 2**30:,.1f} GiB of memory and this machine has "
            f"{total / 2**30:,.1f} GiB. Pass only the edges that matter to "
            "BipartiteGraph.from_edges"
        )
