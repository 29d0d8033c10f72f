"""What may have been misread in a table whose layout is settled. Each function is one rule."""

from collections import Counter
from collections.abc import Iterator
from itertools import islice

from matchgraph.formats import marks
from matchgraph.formats.advice import Cure, Doubt, ReadError
from matchgraph.formats.cells import RANK, TRUTH, label_of, undressed
from matchgraph.formats.columns import counts_up, stand_apart
from matchgraph.formats.layout import selecting
from matchgraph.formats.placeholders import doubts_about_placeholders
from matchgraph.formats.result import Result
from matchgraph.formats.strays import named_sums, spelt_twice, sums_in
from matchgraph.formats.unused_columns import doubts_about_unused
from matchgraph.inputs import headings
from matchgraph.model.errors import brief, listing

_MOST_OF_A_KIND = 3
_FACT = "a fact about the other side"


def doubts_about(result: Result) -> Iterator[Doubt]:
    yield from spelt_twice(result.data.top, result.data.bottom)
    for rule in (_not_to_be_matched, *_RULES[result.layout.kind]):
        yield from islice(rule(result), _MOST_OF_A_KIND)


def _not_to_be_matched(result: Result) -> Iterator[Doubt]:
    """Sums, and facts such as ages or ids, which stand among the rows or the columns."""
    data, suspects = result.data, dict[object, str]()
    if result.layout.kind == "matrix":
        edge_rows = map(str, (*data.top[:1], *data.top[-1:]))
        suspects |= {each: _FACT for each in edge_rows if headings.names_an_attribute(each)}
        suspects |= dict.fromkeys(_facts_among_weights(result), _FACT)
        suspects |= dict.fromkeys(sums_in(data), "a summary")
    suspects |= dict.fromkeys([*named_sums(data.top), *named_sums(data.bottom)], "a summary")
    if labels := [
        label for label in suspects if label not in result.table.listed or suspects[label] != _FACT
    ]:
        what = " or ".join(dict.fromkeys(suspects[label] for label in labels))
        yield Doubt(
            f"{listing(labels)[1:-1]} can be matched like any other label, but may be {what}",
            [Cure("to leave that out", {"ignore": labels if labels[1:] else labels[0]})],
        )


def _facts_among_weights(result: Result) -> Iterator[str]:
    columns = [each for each in result.columns(result.layout.values) if each.vocabulary]
    if not result.layout.header or not columns[1:] or result.table.items:
        return
    if headings.are_a_series([each.name for each in columns]):
        return
    corner = "".join(each.name for each in result.columns(result.layout.top))
    has_ids = any(each.is_id for each in result.columns(result.layout.top))
    shared = Counter(word for each in columns for word in set(headings.words(each.name)))
    family = {word for word, count in shared.items() if 2 * count >= len(columns) > 4 < len(word)}
    numbered = {each.name for each in columns if any(map(str.isdigit, each.name))}
    are_numbered, tops = 5 * len(numbered) >= 4 * len(columns), set(result.data.top)
    for at, column in enumerate(columns):
        if column.name in tops:
            continue
        others = [each for each in columns[max(0, at - 5) : at + 6] if each is not column]
        name, names, serials = column.name, [each.name for each in others], column.serials
        is_odd_one = headings.are_a_series(names) and not headings.are_a_series([name, *names])
        is_odd_one = is_odd_one or (are_numbered and name not in numbered)
        is_cased_apart = corner.islower() and name.islower() and all(e[:1].isupper() for e in names)
        among_several = len(others) > 1 and (
            (len(headings.words(name)) == 1 and headings.names_weights(name))
            or (is_odd_one and len(others) > 2)
            or (is_cased_apart and not at)
            or (family and family.isdisjoint(headings.words(name)))
            or (column.units and not any(each.units for each in others))
            or stand_apart(serials[:12], [cell for each in others for cell in each.cells[:12]])
        )
        is_named_so = headings.names_vertices(name) and not any(map(headings.names_vertices, names))
        is_an_id = (counts_up(serials, 5) and serials[0] <= 1) or (
            is_named_so
            and serials
            and (has_ids or column.index < max(result.layout.top, default=0))
        )
        if among_several or is_an_id or headings.names_an_attribute(name):
            yield name


def _marks_left_out(result: Result) -> Iterator[Doubt]:
    """A column without a number may still be one of the matrix's, all of it forbidden."""
    values = result.columns(result.layout.values)
    for column in result.columns():
        is_inside = values[0].index < column.index < values[-1].index
        is_marked = len(column.words) == 1 and (column.flags or marks.forbids(*column.words))
        is_in_series = headings.are_a_series([column.name, *(each.name for each in values[:9])])
        if column.words and not column.is_id and (is_in_series or (is_marked and is_inside)):
            yield Doubt(
                f"{result.name(column)} has no numbers, and was left out",
                [
                    Cure("if its cells forbid pairs", {"missing": sorted(column.words)[:12]}),
                    Cure("if it does not matter", {"ignore": result.handle(column)}),
                ],
            )


def _false_as_zero(result: Result) -> Iterator[Doubt]:
    if result.reading.unit == TRUTH and not result.reading.missing:
        cells = (cell for at in result.layout.values for cell in result.grid.columns[at])
        for false in islice((cell for cell in cells if undressed(cell) == ("0", TRUTH)), 1):
            cures = [Cure("if it forbids a pair", {"missing": false})]
            if result.layout.kind == "edges":
                column = result.handle(result.columns(result.layout.values)[0])
                cures.append(Cure("if its opposite forbids one", {"forbid": column}))
            yield Doubt(f"{brief(false)} was read as the weight 0, and its opposite as 1", cures)


def _same_person_twice(result: Result) -> Iterator[Doubt]:
    """The rows have different labels, but two of them have one name or one address."""
    table, tops = result.table, result.columns(result.layout.top)
    if not tops or result.reading.keep or result.reading.top is not None:
        return
    is_scattered = tops[0].serials and not counts_up(tops[0].serials)
    is_personal = tops[0].is_address or tops[0].is_id or is_scattered
    is_personal = is_personal and not table.is_serial(tops[0])
    names = table.names(result.columns(result.layout.values))
    for column in (each for each in names if each is not tops[0] and not each.has_blanks):
        is_a_name = (
            column is names[0] and not is_personal and not headings.names_a_forename(column.name)
        )
        if (column.is_address or is_a_name) and 0 < 2 * column.repeats <= table.row_count:
            label = label_of(Counter(column.cells).most_common(1)[0][0])
            last = {"top": result.handle(column), "keep": "last"}
            yield Doubt(
                f"{brief(label)} has several rows, which were read as different people",
                [Cure("to keep only the last", last), Cure("if they are", {"keep": "all"})],
            )
            return


def _choices_left_out(result: Result) -> Iterator[Doubt]:
    """Another column names the same things as the choices, or two have the same rank."""
    if result.reading.choices:
        return
    layout, chosen = result.layout, set(result.data.bottom)
    more = [e for e in result.columns() if e.texts and 2 * len(e.words & chosen) > len(e.words)]
    ranks = [headings.rank_of_choice(each.name) for each in result.columns(layout.values)]
    confirm = Cure("if that is right", selecting(result.grid, layout))
    if more:
        wider = layout._replace(values=layout.values + tuple(each.index for each in more))
        yield Doubt(
            f"{result.name(more[0])} names the same things as the choices, and was left out",
            [Cure("if it holds further choices", selecting(result.grid, wider)), confirm],
        )
    elif ranks.count(1) > 1:
        first = layout._replace(values=layout.values[:: ranks.count(1)])
        yield Doubt(
            "several columns hold a first choice, and all were read as one list",
            [Cure("for the first list alone", selecting(result.grid, first)), confirm],
        )


def _choosers_chosen(result: Result) -> Iterator[Doubt]:
    """People who choose each other, or two sides with their lists in one file."""
    tops, reading = set(result.data.top), result.reading
    both = [each for each in result.data.bottom if each in tops and not str(each).isdecimal()]
    if 2 * len(both) > len(tops) and not (reading.is_general or reading.layout or reading.choices):
        yield Doubt(
            f"those who choose are chosen too, like {brief(both[0])}, and so stand on both sides; "
            "to give each just one partner, use the command pair, or matchgraph.general.read",
            [Cure("if each both gives and takes", {"layout": "choices"})],
        )


def _pair_twice(result: Result) -> Iterator[Doubt]:
    reading = result.reading
    if result.data.has_parallel_edges and not (reading.keep or reading.is_general):
        ends = (result.grid.joined(each) for each in (result.layout.top, result.layout.bottom))
        pair = Counter(zip(*ends, strict=True)).most_common(1)[0][0]
        yield Doubt(
            f"the pair {brief(tuple(map(label_of, pair)))} has several rows; the best counts",
            [
                Cure("to keep only the last", {"keep": "last"}),
                Cure("if that is right", {"keep": "all"}),
            ],
        )


def _nothing_to_choose(result: Result) -> Iterator[Doubt]:
    """A table of facts about each row passes for pairs, of which no two have an end in common."""
    data, reading = result.data, result.reading
    count = len(result.grid.lines) - result.layout.header
    are_apart = len(data.top) == len(data.bottom) == count
    is_open = count > 3 and reading.layout is None and reading.bottom is None
    if is_open and are_apart and set(data.top).isdisjoint(data.bottom):
        yield Doubt(
            "the rows were read as pairs, but no name comes twice, so there is nothing to choose",
            [Cure("if that is right", {"layout": "edges"})],
        )


def _one_row(result: Result) -> Iterator[Doubt]:
    if result.table.row_count == 1 and result.reading.weight is None and result.columns():
        yield Doubt(
            "one row cannot show which columns matter",
            [
                Cure(
                    "if the right ones were taken",
                    {"ignore": [*map(result.handle, result.columns())]},
                )
            ],
        )


def _header_alone(result: Result) -> Iterator[Doubt]:
    is_wordy = not result.layout.values or result.reading.unit == RANK  # as "1st choice" is
    if len(result.grid.lines) == 1 and is_wordy and result.reading.header is None:
        text = "the only row may be a header with nothing below it"
        cure = Cure("if it is no header", {"header": False})
        names = [
            each
            for each in result.grid.row(0)
            if headings.rank_of_choice(each) or headings.names_vertices(each)
        ]
        if result.reading.is_general and (names or len(result.grid.columns) > 2):
            raise ReadError(text, cure)
        yield Doubt(text, [cure])


_RULES = {
    "matrix": (
        _header_alone,
        _marks_left_out,
        doubts_about_placeholders,
        _false_as_zero,
        _same_person_twice,
    ),
    "edges": (
        _header_alone,
        _one_row,
        _nothing_to_choose,
        doubts_about_unused,
        doubts_about_placeholders,
        _false_as_zero,
        _pair_twice,
    ),
    "choices": (_choices_left_out, _choosers_chosen, _same_person_twice),
}
