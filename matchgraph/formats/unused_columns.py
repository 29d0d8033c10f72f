"""The columns beside a list of pairs that were left out, and what they might be for."""

from collections.abc import Iterator

from matchgraph.formats import marks
from matchgraph.formats.advice import MOST_CURES, Cure, Doubt
from matchgraph.formats.cells import TRUTH, label_of, undressed
from matchgraph.formats.columns import Column, counts_up
from matchgraph.formats.result import Result
from matchgraph.model.errors import brief


def doubts_about_unused(result: Result) -> Iterator[Doubt]:
    """One cure leaves all of them out, so that one command ends the warnings."""
    columns = [each for each in result.columns() if _could_matter(each, result)]
    handles = [result.handle(each) for each in columns]
    for column, handle in zip(columns, handles, strict=True):
        ignore = Cure("if it does not matter", {"ignore": handle})
        if handles[1:]:
            ignore = Cure("if none of those left out matters", {"ignore": handles})
        yield Doubt(
            f"{result.name(column)} differs from pair to pair, and was left out",
            [*_uses_for(column, result)[: MOST_CURES - 1], ignore],
        )


def _could_matter(column: Column, result: Result) -> bool:
    """Silence needs a column that is constant, a time, free text, or a fact about one end."""
    layout, grid = result.layout, result.grid
    cells = grid.columns[column.index][layout.header :]
    words = _few_words(cells)
    if len(words) == 1:
        return False
    if _is_about_bars(column, words):
        return True
    is_free = column.is_remark or (column.is_text and not column.repeats and not words)
    is_an_id = (column.is_id and not column.repeats) or counts_up(column.serials, 3)
    ends = (grid.joined(end)[layout.header :] for end in (layout.top, layout.bottom))
    facts = (len(set(zip(end, cells, strict=True))) == len(set(end)) for end in ends)
    return not (is_free or is_an_id or column.is_date or any(facts))


def _uses_for(column: Column, result: Result) -> list[Cure]:
    handle = result.handle(column)
    words = _few_words(result.grid.columns[column.index][result.layout.header :])
    is_about_bars = _is_about_bars(column, words)
    is_a_scale = words and not is_about_bars and marks.are_a_scale(words)
    cures = [Cure("if it holds the weights", {"weight": handle})] * bool(
        column.numbers or is_a_scale
    )
    if is_about_bars or (words and (len(words) == 2 or not column.numbers)):
        bars = _bars_among(words) if is_about_bars else list(filter(marks.forbids, words))
        given = f"{handle}={bars[0]}" if bars else handle
        forbid = Cure(f"if {brief(bars[0]) if bars else 'it'} forbids a pair", {"forbid": given})
        cures.insert(0 if is_about_bars or bars else len(cures), forbid)
    elif not column.is_quantity and not words:
        cures.append(Cure("if it names what is matched", {"bottom": handle}))
    if not is_about_bars and column.repeats and (column.texts or result.data.has_parallel_edges):
        join = _joining(column, result)
        return join + cures if result.data.has_parallel_edges else cures + join
    return cures


def _few_words(cells: list[str]) -> list[str]:
    distinct = dict.fromkeys(cells)
    return list(map(label_of, distinct)) if len(distinct) <= marks.MOST_MARKS else []


def _bars_among(words: list[str]) -> list[str]:
    return [word for word in words if marks.forbids(word) and undressed(word)[1] != TRUTH]


def _is_about_bars(column: Column, words: list[str]) -> bool:
    return bool(_bars_among(words)) or marks.forbids(column.name)


def _joining(column: Column, result: Result) -> list[Cure]:
    """Offer a column as part of the bottom's name, if that leaves no pair with two rows."""
    grid, layout = result.grid, result.layout
    if column.is_quantity:
        return []
    parts = sorted([*layout.bottom, column.index])
    ends = (grid.columns[at] for at in (*layout.top, *parts))
    if len(set(zip(*ends, strict=True))) < len(grid.lines):
        return []
    bottom = "+".join(str(grid.handle(layout.header, at)) for at in parts)
    return [
        Cure(f"if {grid.names(layout.header, parts)} are two parts of a name", {"bottom": bottom})
    ]
