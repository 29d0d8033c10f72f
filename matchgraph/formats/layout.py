"""Finding a table's layout: the options decide first, and then the named rules."""

from collections.abc import Iterator, Sequence
from typing import Any, NamedTuple

from matchgraph.formats import marks
from matchgraph.formats.advice import MOST_CURES, Cure, ReadError
from matchgraph.formats.cells import Kind
from matchgraph.formats.columns import Column
from matchgraph.formats.evidence import CLOSE, LIKELY, PLAIN, Certainty, Question
from matchgraph.formats.grid import Grid
from matchgraph.formats.header_rules import HEADER
from matchgraph.formats.layout_rules import LAYOUT, ROW_LABELS, headed_labels, mixed_labels
from matchgraph.formats.options import Reading
from matchgraph.formats.profile import Profile, Wishes
from matchgraph.inputs import headings

_LONGEST_LIST = 30


class Layout(NamedTuple):
    """Columns are given by their index in the grid."""

    kind: str  # "matrix", "edges" or "choices"
    header: bool
    top: tuple[int, ...]  # none if the rows are just numbered, and two for a name in two parts
    bottom: tuple[int, ...]  # only edges have any
    values: tuple[int, ...]  # the weights; or the choices, best first

    def used(self) -> set[int]:
        return {*self.top, *self.bottom, *self.values}


class Opening(NamedTuple):
    """A decision that was not plain, and the wish that would make it the other way."""

    sentence: str
    certainty: Certainty
    wish: dict[str, Any]


def find_layout(grid: Grid, wishes: Wishes, reading: Reading) -> tuple[Layout, Profile]:
    """Leave a doubt where another reading is possible, and raise where one is as likely."""
    decision = _Decision(grid, wishes, reading)
    rivals = dict(_rivals(decision, reading))
    downward = _downward_choices(decision, reading)
    if rivals:
        layouts = [decision.layout, *rivals][: MOST_CURES - len(downward)]
        cures = [Cure(f"as {describe(grid, e)}", selecting(grid, e, layouts)) for e in layouts]
        reasons = " and ".join(dict.fromkeys(each.sentence for each in rivals.values()))
        is_steered = (reading.header, reading.row_labels) != (None, None) and all(
            each.kind == "matrix" for each in layouts
        )
        if any(each.certainty is CLOSE for each in rivals.values()) and not is_steered:
            raise ReadError(
                f"the table can be read in several ways, since {reasons}", *cures, *downward
            )
        text = f"the table was read {cures[0].purpose}, which is in doubt: {reasons}"
        reading.doubt(text, *downward, *cures[1:], cures[0]._replace(purpose="if that is right"))
    elif downward:
        confirm = Cure("if it was read rightly", selecting(grid, decision.layout))
        reading.doubt("the columns look like lists of choices", *downward, confirm)
    return decision.layout, decision.table


def _downward_choices(decision: "_Decision", reading: Reading) -> list[Cure]:
    """A short table whose rows are unnamed, or named by rank, may have a list in each column."""
    wishes, table, kind = decision.wishes, decision.table, decision.layout.kind
    is_open = not (wishes.layout or wishes.top or wishes.ignored or reading.transpose)
    if not is_open or kind == "choices" or not 2 <= table.row_count <= _LONGEST_LIST:
        return []
    ranks = [headings.rank_of_choice(cell) for cell in table.columns[0].cells]
    if ranks != [*range(1, len(ranks) + 1)] and not (kind == "matrix" and table.has_lists_downward):
        return []
    try:
        turned = _Decision(decision.grid.transposed(), wishes._replace(header=None), reading)
    except ValueError:
        return []
    layouts = [turned.layout, *(layout for layout, _ in _rivals(turned, reading))]
    return [
        Cure(
            "if each column holds somebody's choices",
            {"transpose": True, "layout": "choices", "header": each.header},
        )
        for each in layouts
        if each.kind == "choices" and each.values[1:]
    ][:1]


def _rivals(decision: "_Decision", reading: Reading) -> Iterator[tuple[Layout, Opening]]:
    for opening in decision.openings:
        try:
            rival = _Decision(decision.grid, decision.wishes._replace(**opening.wish), reading)
        except ValueError:  # so the table cannot be read that way
            continue
        if rival.layout != decision.layout:
            yield rival.layout, opening


class _Decision:
    def __init__(self, grid: Grid, wishes: Wishes, reading: Reading) -> None:
        self.grid, self.wishes, self.openings = grid, wishes, list[Opening]()
        may_have_header = len(grid.lines) > 1 and wishes.header is not False
        if wishes.header and not may_have_header:
            raise ValueError("there is a header, and nothing below it")
        self.table = Profile(grid, may_have_header, wishes, reading)
        if may_have_header and not self._ask(HEADER):
            self.table = Profile(grid, False, wishes, reading)
        kind = self._ask(LAYOUT)
        roles = {"matrix": self._matrix, "edges": self._edges, "choices": self._choices}[kind]()
        indices = (tuple(at for each in role for at in each.indices) for role in roles)
        self.layout = Layout(kind, self.table.header, *indices)

    def _ask(self, question: Question, if_rival: dict[str, Any] | None = None) -> Any:
        if (given := getattr(self.wishes, question.option)) is not None:
            return given
        rule = question.decide(self.table)
        if rule.certainty is not PLAIN:
            wish = (rule.rival and if_rival) or {question.option: rule.rival}
            self.openings.append(Opening(rule.sentence, rule.certainty, wish))
        return rule.answer

    def _matrix(self) -> Sequence[Sequence[Column]]:
        table, wish = self.table, self.wishes.row_labels
        values, first = table.values, table.columns[0]
        if wish is not None and not self.wishes.top:
            top, values = [first] * wish, list(dict.fromkeys([first, *values]))
        else:
            top = self._row_names(values, may_be_numbers=bool(table.items or self.wishes.top))
            may_start_with_labels = len(values) > 1 and not (table.items or self.wishes.top)
            if may_start_with_labels and self._starts_with_labels(top):
                top = values[:1]
        if not (values := [each for each in values if each not in top]):
            raise ValueError("the table needs a column of weights, and has none")
        return top, (), values

    def _starts_with_labels(self, others: list[Column]) -> object:
        """Whether the first column of numbers names the rows, rather than one of the others."""
        first = self.table.values[0]
        if all(each.is_index for each in others):
            return self._ask(ROW_LABELS, {"top": first.indices})
        is_weak = others[0].repeats or others[0].is_address or others[0].index > first.index
        return is_weak and (headed_labels(self.table) or mixed_labels(self.table))

    def _choices(self) -> Sequence[Sequence[Column]]:
        if not (lists := self.table.lists):
            raise ValueError("the table needs columns of choices, and has none")
        return self._row_names(lists, may_be_numbers=True), (), lists

    def _row_names(self, used: list[Column], may_be_numbers: bool) -> list[Column]:
        """Take the best column in which no label repeats, unless a repeat is plainly one person."""
        table = self.table
        names = [each for each in table.names(used) if may_be_numbers or each.texts or each.is_id]
        if not names or not names[0].repeats or self.wishes.top:
            return names[:1]
        keys = [each for each in names if each.is_address or each.is_id]
        keys = [each for each in keys if not (table.is_serial(each) or each.has_blanks)]
        if any(each.repeats and each.says_the_same(names[0]) for each in keys if each != names[0]):
            return names[:1]
        people = [each for each in names if each.texts and headings.names_people(each.name)]
        others = people + keys + ([] if self.wishes.keeps_one else names + table.neighbours(used))
        return [next((e for e in others if not (e.repeats or e.has_blanks)), names[0])]

    def _edges(self) -> Sequence[Sequence[Column]]:
        table = self.table
        if not (ends := table.ends):
            raise ValueError("the table needs a column of tops and one of bottoms, and has none")
        if self.wishes.weight is not None:
            return ends[:1], ends[1:], [e for e in table.columns if e.index == self.wishes.weight]
        found = [each for each in table.columns if each not in ends and _could_weigh(each)]
        doubts = {each: _against_weighing(each, ends) for each in found}
        best = [each for each in found if doubts[each] == min(doubts.values())]
        self.openings += [
            Opening("several columns could be the weights", CLOSE, {"weight": each.index})
            for each in best[1:MOST_CURES]
        ]
        for bare in (each for each in ends if not (each.texts or each.is_named_for_vertices)):
            other = ends[bare is ends[0]]
            if best and _may_change_places(best[0], bare, other):
                wish = {"weight": bare.index}
                self.openings.append(Opening("the weights could be labels", LIKELY, wish))
        return ends[:1], ends[1:], best[:1]


def _could_weigh(column: Column) -> bool:
    if column.is_index or column.is_named_for_vertices:
        return False
    is_named = headings.names_weights(column.name) or headings.names_a_measure(column.name)
    if column.numbers >= max(column.texts, 1) or (column.kinds[Kind.TRUTH] and not column.texts):
        return is_named or not column.is_remark
    is_few = 1 < len(column.words) <= marks.MOST_MARKS and not column.is_date
    return is_few and is_named and marks.are_a_scale(column.words)


def _may_change_places(weight: Column, end: Column, other: Column) -> bool:
    """Return whether the weights would serve as an end: they come early, or repeat more."""
    is_named = headings.names_weights(weight.name) or headings.names_a_measure(weight.name)
    is_early = weight.index < max(end.index, other.index) or 2 * end.repeats < weight.repeats
    is_key = weight.is_whole and weight.pair_count(other) == len(other.cells)
    return is_early and is_key and not is_named


def _against_weighing(column: Column, ends: Sequence[Column]) -> tuple[bool, ...]:
    is_fact = any(end.repeats and end.pair_count(column) == len(end.distinct) for end in ends)
    return (
        column.texts > column.numbers,
        not headings.names_weights(column.name),
        not headings.names_a_measure(column.name),
        not column.numbers or column.vocabulary <= {"0", "1"},
        headings.names_an_attribute(column.name),
        is_fact,
        column.index < ends[1].index and not ends[1].texts,
    )


def describe(grid: Grid, layout: Layout) -> str:
    """Say what a layout is, and which columns it uses for what."""
    top, bottom, values = (grid.names(layout.header, each) for each in layout[2:])
    header = "with" if layout.header else "without"
    if layout.kind == "choices":
        return f"the choices of {top or 'each row'} in {values}"
    if layout.kind == "edges":
        weights = f"weights in {values}" if values else "no weights"
        return f"a list of pairs {header} a header, from {top} to {bottom}, with {weights}"
    labels = f"row labels in {top}" if top else "no row labels"
    return f"a matrix {header} a header, with {labels} and weights in {values}"


def selecting(grid: Grid, layout: Layout, among: Sequence[Layout] = ()) -> dict[str, Any]:
    """Return options that pick one layout out of several."""
    top, bottom, values = ([grid.handle(layout.header, at) for at in e] for e in layout[2:])
    given: dict[str, Any] = {}
    if layout.kind == "matrix" or any(each.kind != layout.kind for each in among):
        given["layout"] = layout.kind
    if not layout.header or any(not each.header for each in among):
        given["header"] = layout.header
    if layout.kind == "matrix" and not top and layout.values[0]:  # or the first would be weights
        given["ignore"] = [grid.handle(layout.header, at) for at in range(layout.values[0])]
    if layout.kind == "matrix" and layout.top in ((), (0,)):
        return given | {"row_labels": bool(top)}
    for name, columns in (("top", top), ("bottom", bottom)):
        given |= (
            {name: "+".join(map(str, columns)) if columns[1:] else columns[0]} if columns else {}
        )
    # A rival's choices are found again from its layout, so a long run need not be spelt out.
    if layout.kind == "choices" and not (among and len(values) > _LONGEST_LIST):
        given["choices"] = values
    elif layout.kind == "edges" and values:
        given["weight"] = values[0]
    return given
