"""PrefLib's files: orders (soc, soi, toc, toi), categories (cat) and weighted arcs (wmd)."""

import re
from typing import Any

from matchgraph.formats.choice_tables import read_ranked
from matchgraph.formats.numerals import CellError, parse_weight
from matchgraph.formats.options import Reading
from matchgraph.formats.source import decode
from matchgraph.inputs.edge_lists import read_edge_lists, with_vertices
from matchgraph.model.data import GraphData
from matchgraph.model.errors import brief
from matchgraph.model.memory import require_room

_FIELD = re.compile(r"^#\s*([A-Z][A-Z \d]*?)\s*:[ \t]*(.*?)\s*$", re.MULTILINE)
_RANK = r"\s*(?:\d{1,9}|\{[\d,\s]*\})\s*"
_ORDER = re.compile(rf"(\d{{1,9}})\s*[:,]((?:{_RANK}(?:,{_RANK})*)?)")
_ARC = re.compile(r"(\d{1,9})\s*,\s*(\d{1,9})\s*,\s*(\S+)")
_Lines = list[tuple[int, str]]


def looks_like_preflib(text: str) -> bool:
    return text.lstrip().startswith("#") and "# NUMBER ALTERNATIVES:" in text[:5000]


def read_preflib(raw: bytes, reading: Reading) -> GraphData:
    """The voters are the top vertices, numbered from 1, and the alternatives go by their names."""
    text = decode(raw, reading)
    fields = dict(_FIELD.findall(text))
    lines = [(number, line.strip()) for number, line in enumerate(text.split("\n"), 1)]
    lines = [(number, line) for number, line in lines if line and not line.startswith("#")]
    if "NUMBER ALTERNATIVES" not in fields:
        lines = _without_old_header(lines, fields)
    labels = _alternatives(fields, reading)
    if fields.get("DATA TYPE") == "wmd":
        return _read_arcs(lines, labels)
    orders = [_read_order(number, line, labels) for number, line in lines]
    voters = sum(count for count, _ in orders)
    if fields.get("NUMBER VOTERS", str(voters)) != str(voters):
        raise ValueError(
            f"the header promises {fields['NUMBER VOTERS']} voters, and the lines have {voters}; "
            "fetch the file again, or correct the header"
        )
    require_room(voters, len(labels), 200 * sum(count * (1 + len(each)) for count, each in orders))
    lists = [order for count, order in orders for _ in range(count)]
    data = read_ranked(range(1, voters + 1), lists, reading)
    data = with_vertices(data, (), labels.values())
    return data._replace(headings=data.headings._replace(top="voter"))


def _without_old_header(lines: _Lines, fields: dict[str, str]) -> _Lines:
    """Older files have the number of alternatives, a line for each, and a line of totals."""
    first = lines[0][1] if lines else ""
    if not (first.isdecimal() and len(first) < 10 and int(first) + 1 < len(lines)):
        raise ValueError("there is no line '# NUMBER ALTERNATIVES: ...'; add it")
    count = int(first)
    named = (line.partition(",") for _, line in lines[1 : count + 1])
    fields |= {f"ALTERNATIVE NAME {key.strip()}": name.strip() for key, _, name in named}
    fields["NUMBER ALTERNATIVES"] = first
    return lines[count + 2 :]


def _alternatives(fields: dict[str, str], reading: Reading) -> dict[int, str]:
    """Return labels by number: the names, unless two are alike or the capacities list numbers."""
    count = fields["NUMBER ALTERNATIVES"]
    if not (count.isdecimal() and len(count) < 8):
        raise ValueError(f"the number of alternatives is {brief(count)}; correct it")
    keys = (re.fullmatch(r"ALTERNATIVE NAME (\d{1,9})", key) for key in fields)
    names = {int(key[1]): fields[key[0]] for key in keys if key}
    numbers = {
        at: str(at) for at in (names if len(names) == int(count) else range(1, int(count) + 1))
    }
    are_listed = reading.listed_labels() & set(
        numbers.values()
    ) and not reading.listed_labels() & set(names.values())
    return numbers if are_listed or len(set(names.values()) - {""}) < int(count) else names


def _read_order(number: int, line: str, labels: dict[int, str]) -> tuple[int, list[Any]]:
    if not (found := _ORDER.fullmatch(line)):
        raise ValueError(f"line {number} is {brief(line)}; write an order as COUNT: 1,{{2,3}},4")
    ranks = (re.findall(r"\d+", each) for each in re.findall(r"\{.*?\}|\d+", found[2]))
    return int(found[1]), [[_label(number, each, labels) for each in rank] for rank in ranks]


def _read_arcs(lines: _Lines, labels: dict[int, str]) -> GraphData:
    tops, bottoms, weights = [], [], []
    for number, line in lines:
        if not (found := _ARC.fullmatch(line)):
            raise ValueError(f"line {number} is {brief(line)}; write an arc as FROM, TO, WEIGHT")
        tops.append(_label(number, found[1], labels))
        bottoms.append(_label(number, found[2], labels))
        try:
            weights.append(parse_weight(found[3]))
        except CellError as error:
            raise error.at(f"line {number}") from None
    return with_vertices(read_edge_lists(tops, bottoms, weights), labels.values(), labels.values())


def _label(number: int, key: str, labels: dict[int, str]) -> str:
    if len(key) > 9 or int(key) not in labels:
        raise ValueError(
            f"line {number}: there is no alternative {key[:12]}; the header has {len(labels)}"
        )
    return labels[int(key)]
