"""Noticing that a frame which was passed as a matrix has a row for each edge."""

from typing import Any

from matchgraph.inputs import headings
from matchgraph.inputs.frames import is_numbered, is_text, library_of, opened
from matchgraph.model.errors import warn

_MOST_COLUMNS = 30
_MOST_ROWS_OF_THREE = 10  # a longer frame of three whole columns is hardly a matrix


def refuse_long_frame(frame: Any, weight: Any) -> None:
    """Raise, or where it is less sure warn, with the call of `from_frame` that reads it."""
    library = library_of(frame)
    if library == "xarray" or getattr(frame, "ndim", 2) != 2:
        return
    if library == "pandas" and not (
        frame.columns.is_unique and frame.columns.inferred_type == "string"
    ):
        return
    table = opened(frame)
    is_asked_for = weight != "weight" and weight in table.columns
    has_row_labels = library == "pandas" and not is_numbered(frame)
    if not is_asked_for and (has_row_labels or len(table.columns) > _MOST_COLUMNS):
        return
    texts = [name for name in table.columns if is_text(table.get_column(name))]
    numbers = [name for name in table.columns if name not in texts]
    weights = [weight] if is_asked_for else _named_as_weights(numbers)
    wholes = [name for name in numbers if table.schema[name].is_integer() and name not in weights]
    ends = sorted([*texts, *wholes][:2], key=table.columns.index)
    others = weights or [name for name in numbers if name not in ends]
    call = ", ".join(map(repr, [*(ends if len(ends) == 2 else ["TOP", "BOTTOM"]), *others[:1]]))
    cure = f"pass BipartiteGraph.from_frame(frame, {call})"
    if len(texts) >= 2:
        raise TypeError(f"the frame has a row for each edge; {cure}")
    if is_asked_for:
        raise ValueError(f"{weight!r} is a column, so the frame has a row for each edge; {cure}")
    if len(ends) < 2:
        return
    cure += ", or for a matrix, BipartiteGraph.from_matrix(frame)"
    repeats = any(table.get_column(name).n_unique() < len(table) for name in texts or ends)
    is_keyed = repeats and not table.select(*ends).is_duplicated().any()
    are_named = all(headings.names_vertices(name) or headings.names_ids(name) for name in ends)
    if sum(map(bool, [is_keyed, weights, are_named, texts and repeats])) >= 2:
        raise ValueError(f"the frame seems to have a row for each edge; {cure}")
    if is_keyed and len(table) > _MOST_ROWS_OF_THREE and len(table.columns) <= 3:
        warn(
            f"the frame was read as a matrix, but may have a row for each edge; to be sure, {cure}"
        )
    elif ids := [
        name for name in wholes if headings.names_ids(name) and not headings.are_a_series(numbers)
    ]:
        warn(
            f"{ids[0]!r} was read as a vertex; if it names the rows, pass "
            f"BipartiteGraph.from_frame(frame, {ids[0]!r})"
        )


def _named_as_weights(names: list[str]) -> list[str]:
    if headings.are_a_series(names):
        return []
    return list(filter(headings.names_weights, names)) or list(
        filter(headings.names_a_measure, names)
    )
