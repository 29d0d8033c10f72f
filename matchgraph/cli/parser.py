"""The command line's arguments."""

import argparse
import re
from collections.abc import Sequence
from decimal import Decimal
from pathlib import Path
from typing import Any

from matchgraph import __version__

_EXAMPLES = {
    "solve": [
        "costs.csv",
        "scores.xlsx --maximize --unmatched-cost 2.5 --output pairs.csv",
        "survey.csv --capacities projects.csv --seed 1 --output placed.xlsx",
        "survey.csv --capacities projects.csv --groups supervisors.csv --why Chen",
        "study.csv --treated case --coordinates age bmi --metric mahalanobis --strata sex",
        "riders.csv --points cars.csv --coordinates lat lon --metric haversine --limit 5",
    ],
    "pair": ["distances.csv", "graph.edge --maximize --size any"],
    "transport": ["costs.csv --supply depots.csv --demand shops.csv --output plan.xlsx"],
    "grow": ["costs.csv"],
    "rank": ["costs.csv --count 5 --json"],
    "tour": ["route.atsp --time-limit 60", "cities.csv --start Berlin --open --output route.png"],
    "draw": ["costs.csv --kind matrix --output costs.png"],
}
_EXIT_CODES = "exit codes: 0 done, 2 bad input, 3 no matching of that size or no tour"


def build_parser() -> argparse.ArgumentParser:
    parser = argparse.ArgumentParser(
        prog="matchgraph",
        description="Optimal matchings in weighted graphs, bipartite or not.",
        epilog=_epilog(*_EXAMPLES),
        formatter_class=argparse.RawDescriptionHelpFormatter,
    )
    parser.add_argument("--version", action="version", version=f"matchgraph {__version__}")
    commands = parser.add_subparsers(dest="command", required=True, metavar="COMMAND")

    solve = _add_command(commands, "solve", "find the best matching, and check its proof")
    _add_goal(solve)
    solve.add_argument("--method", choices=["auto", "recurrent"], default="auto")
    solve.add_argument(
        "--why", action="append", metavar="LABEL", help="what each better choice would have cost"
    )
    solve.add_argument(
        "--edge-cover", action="store_true", help="give everyone a partner: optimal full matching"
    )
    _add_allocation(solve)
    _add_rules(solve)
    _add_points(solve)

    pair = _add_command(
        commands, "pair", "find the best pairs within one group, and check the proof"
    )
    _add_goal(pair, has_sides=False)
    _add_points(pair, has_sides=False)
    pair.add_argument(
        "--mutual",
        action=argparse.BooleanOptionalAction,
        help="a pair needs an entry from each of the two, and weighs their sum",
    )
    _add_seed(pair.add_argument)

    transport = _add_command(
        commands, "transport", "move supplies to demands at least cost, and check the proof"
    )
    _add_precision(transport.add_argument)
    _add_amounts(transport)
    _add_points(transport)

    _add_command(commands, "grow", "show each step of the recurrent method")

    rank = _add_command(commands, "rank", "list matchings from best to worst")
    _add_goal(rank)
    rank.add_argument("--count", "-k", type=_count, default=10, help="how many (default: 10)")

    tour = _add_command(commands, "tour", "find the shortest route through every stop")
    _add_route(tour)
    _add_points(tour, has_sides=False)

    draw = _add_command(commands, "draw", "save a picture of the answer, or of why there is none")
    _add_goal(draw)
    _add_allocation(draw)
    _add_rules(draw)
    _add_amounts(draw)
    _add_points(draw)
    draw.add_argument("--kind", choices=["graph", "matrix", "curve", "animation"], default="graph")
    draw.add_argument("--step", type=_count, metavar="K", help="draw this step of the method")

    commands.add_parser("precompile", help="compile the kernels now, not at first use")
    return parser


def respelt(arguments: Sequence[str]) -> list[str]:
    """Join `--balance first`. The flag itself takes no value, since the file may follow it."""
    words: list[str] = []
    for word in arguments:
        if word == "first" and words[-1:] == ["--balance"] and not Path(word).is_file():
            word = f"{words.pop()}={word}"
        words.append("--balance-first" if word == "--balance=first" else word)
    return words


def _add_command(commands: Any, name: str, summary: str) -> argparse.ArgumentParser:
    command = commands.add_parser(
        name,
        help=summary,
        description=f"{summary.capitalize()}.",
        usage="%(prog)s FILE [options]",
        epilog=_epilog(name),
        formatter_class=argparse.RawDescriptionHelpFormatter,
        allow_abbrev=False,
    )
    command.add_argument(
        "file", metavar="FILE", type=Path, help="the problem; - for standard input"
    )
    if name == "draw":
        command.add_argument(
            "--output", "-o", type=Path, required=True, help="a png, svg, pdf or gif"
        )
    else:
        command.add_argument("--json", action="store_true", help="print one JSON object")
        picture = ", or a picture as png, svg or pdf" * (name in ("pair", "tour"))
        command.add_argument(
            "--output", "-o", type=Path, help=f"also save the table, as xlsx or else CSV{picture}"
        )
    if name != "tour":
        command.add_argument("--maximize", action="store_true", help="seek the greatest weight")
    _add_reading(
        command.add_argument_group("reading the file (by default, told from it)").add_argument
    )
    return command


def _add_reading(add: Any) -> None:
    add(
        "--format",
        help="csv, xlsx, preflib, orlib, tsplib, dimacs, mtx, npy, npz, graphml, gml or json",
    )
    add("--layout", choices=["matrix", "edges", "choices"], help="what a table is")
    add("--header", action=argparse.BooleanOptionalAction, help="the first row holds labels")
    add("--row-labels", action=argparse.BooleanOptionalAction, help="so does the first column")
    add("--transpose", action="store_true", default=None, help="read each column as a row")
    add("--delimiter", type=lambda text: text.replace(r"\t", "\t"), help="between cells")
    add("--decimal", choices=[".", ","], metavar="MARK", help="a point or a comma")
    add("--encoding", help="such as utf-8 or cp1251")
    add("--sheet", help="of a workbook, or the array of an npz file")
    add("--zeros", choices=["keep", "drop"], help="whether a zero allows a pair")
    add("--weight", metavar="NAME", help="the column or edge attribute with the weights")
    add("--top", metavar="COLUMN", help="the column that names the rows; or two, as FIRST+LAST")
    add("--bottom", metavar="COLUMN", help="in a list of pairs, the one that names the other side")
    many = {"nargs": "+", "action": "extend"}
    add("--choices", **many, metavar="COLUMN", help="the columns of choices, best first")
    add("--choice-costs", **many, type=_number, metavar="COST", help="by rank (default: 1 2 3...)")
    add("--ignore", **many, metavar="NAME", help="columns, or rows by their labels, to leave out")
    add("--missing", **many, metavar="MARK", help="more marks for a forbidden pair, such as x")
    add("--marks", **many, type=_mark, metavar="MARK=WEIGHT", help="such as x=1 or maybe=2")
    add("--forbid", **many, metavar="COLUMN", help="a column that forbids pairs; or COLUMN=MARK")
    add(
        "--keep", choices=["first", "last", "all"], help="of the rows that repeat a label or a pair"
    )
    add("--rename", **many, type=_spelling, metavar="OLD=NEW", help="respell labels")
    add("--unlisted-cost", type=_number, metavar="COST", help="allow every other pair at this cost")
    add("--nan-policy", choices=["raise", "omit"], help="whether NaN is an error or no edge")
    add("--top-nodes", nargs="+", metavar="NODE", help="the top side of a graph file")
    add("--max-bytes", type=_count, default=2**30, metavar="N", help="refuse more (default: 1 GiB)")


def _add_goal(command: argparse.ArgumentParser, has_sides: bool = True) -> None:
    add = command.add_argument
    add(
        "--size",
        type=lambda text: int(text) if text.isdecimal() else text,
        help="full (the default), maximum, any or a number of pairs",
    )
    add(
        "--unmatched-cost",
        type=_prices if has_sides else _number,
        metavar="PRICE",
        help="of leaving one out" + ", or TOP:BOTTOM" * has_sides,
    )
    _add_precision(add)


def _add_precision(add: Any) -> None:
    add("--limit", type=_number, help="ignore pairs worse than this")
    add("--exact", action="store_true", help="take decimals as typed, and never round")


def _add_seed(add: Any) -> None:
    add("--seed", type=int, metavar="N", help="break ties at random, repeatably")


def _add_allocation(command: argparse.ArgumentParser) -> None:
    add = command.add_argument_group("several partners, and ties").add_argument
    add(
        "--capacity", type=_counts, metavar="N", help="the most partners, or TOP:BOTTOM; may be inf"
    )
    add("--minimum", type=_counts, metavar="N", help="the fewest partners, or TOP:BOTTOM")
    add("--capacities", type=Path, metavar="FILE", help="a table of labels, capacities, minimums")
    add("--capacities-sheet", metavar="SHEET", help="of that workbook, or else of FILE")
    add("--balance", action="store_true", help="among the best, take the most even loads")
    add(
        "--balance-first",
        dest="balance",
        action="store_const",
        const="first",
        help="or --balance first: even loads, and only then weights",
    )
    add("--criterion", choices=["sum", "worst-first", "best-first"], help="default: sum")
    _add_seed(add)


def _add_rules(command: argparse.ArgumentParser) -> None:
    add = command.add_argument_group("rules").add_argument
    add("--groups", type=Path, metavar="FILE", help="limits for the groups named in --capacities")
    add("--groups-sheet", metavar="SHEET", help="of that workbook, or else of the capacities'")
    add("--kinds", type=Path, metavar="FILE", help="each row's kind; by default in --capacities")
    add("--kinds-sheet", metavar="SHEET", help="of that workbook, or else of the capacities'")
    add(
        "--each",
        type=_quota,
        action="append",
        metavar="KIND=N",
        help="every column gets at least N of a kind; or KIND=LEAST:MOST",
    )
    for flag, what in (("--together", "the same partners"), ("--apart", "no partner in common")):
        add(
            flag,
            nargs="+",
            action="append",
            metavar="NAME",
            help=f"rows with {what}; or a file with such on each line",
        )
    add("--quorum", type=_count, metavar="N", help="a column gets nobody, or at least this many")
    add("--time-limit", type=float, metavar="SECONDS", help="for rules that need a search")


def _add_amounts(command: argparse.ArgumentParser) -> None:
    add = command.add_argument_group("amounts to transport").add_argument
    for names, whose in (
        (("--supply", "--supplies"), "row"),
        (("--demand", "--demands"), "column"),
    ):
        add(*names, type=_amounts, metavar="FILE", help=f"of each {whose}; or one number for all")
        add(f"{names[0]}-sheet", metavar="SHEET", help="of that workbook")
    add("--amount", type=_number, help="move just this much (default: the smaller total)")
    add("--edge-capacity", type=_number, metavar="AMOUNT", help="the most on any one route")


def _add_route(command: argparse.ArgumentParser) -> None:
    add = command.add_argument
    add("--time-limit", type=float, metavar="SECONDS", help="then give the best so far")
    add("--start", metavar="STOP", help="begin here")
    add("--end", metavar="STOP", help="end here, and do not return")
    add("--open", action="store_true", help="do not return to the start")
    add("--both-ways", action=argparse.BooleanOptionalAction, help="each road is two-way")


def _add_points(command: argparse.ArgumentParser, has_sides: bool = True) -> None:
    add = command.add_argument_group("points, matched by distance").add_argument
    if has_sides:
        add("--points", type=Path, metavar="FILE2", help="the bottom points; FILE has the top ones")
        add("--treated", metavar="COLUMN", help="marks FILE's top points with 1; or COLUMN=MARK")
    many: dict[str, Any] = {"nargs": "+", "action": "extend"}
    add("--coordinates", **many, metavar="COLUMN", help="those that count in the distance")
    add("--strata", **many, metavar="COLUMN", help="a pair must agree in these")
    add(
        "--calipers",
        "--caliper",
        **many,
        type=_caliper,
        metavar="COLUMN=MOST",
        help="the most by which a pair may differ",
    )
    add(
        "--metric",
        help="as in from_points; default: euclidean. haversine gives kilometres on the Earth",
    )


def _epilog(*names: str) -> str:
    examples = [f"  matchgraph {name} {rest}" for name in names for rest in _EXAMPLES[name]]
    return "\n".join(["examples:", *examples, "", _EXIT_CODES])


def _count(text: str) -> int:
    if not text.isdecimal() or not int(text):
        raise argparse.ArgumentTypeError(f"{text!r} is not a whole number from 1 up")
    return int(text)


def _number(text: str) -> int | Decimal:
    """Keep a number as it is typed, until it is known whether it may be rounded."""
    try:
        if text.lstrip("+-").isdecimal():
            return int(text)
        return Decimal(text[:-1]).scaleb(-2) if text.endswith("%") else Decimal(text)
    except (ValueError, ArithmeticError):
        raise argparse.ArgumentTypeError(f"{text!r} is not a number; write it like 2.5") from None


def _amounts(text: str) -> Any:
    try:
        return Path(text) if Path(text).exists() else _number(text)
    except (argparse.ArgumentTypeError, OSError):
        return Path(text)


def _prices(text: str) -> Any:
    return tuple(map(_number, text.split(":", 1))) if ":" in text else _number(text)


def _counts(text: str) -> Any:
    parts = text.split(":", 1)
    if not all(part.isdecimal() or part == "inf" for part in parts):
        raise argparse.ArgumentTypeError(f"{text!r} is neither a whole number nor two, as in 1:20")
    counts = tuple(None if part == "inf" else int(part) for part in parts)
    return counts if len(counts) == 2 else (counts[0], counts[0])


def _quota(text: str) -> tuple[str, int, int | None]:
    found = re.fullmatch(r"(.+)=(\d{1,9})(?::(?:(\d{1,9})|inf))?", text, re.ASCII)
    if found is None or int(found[3] or found[2]) < int(found[2]):
        raise argparse.ArgumentTypeError(f"{text!r} is no quota; write senior=1, or senior=1:2")
    return found[1], int(found[2]), None if found[3] is None else int(found[3])


def _caliper(text: str) -> tuple[str, float]:
    column, _, width = text.rpartition("=")
    if not column or not float(_number(width)) >= 0:
        raise argparse.ArgumentTypeError(
            f"{text!r} is no caliper; write it like age=2, or bound the distance with --limit"
        )
    return column, float(_number(width))


def _mark(text: str) -> tuple[str, int | Decimal]:
    mark, equals, weight = text.rpartition("=")
    return (mark, _number(weight)) if equals else (text, 1)


def _spelling(text: str) -> tuple[str, str]:
    old, _, new = text.partition("=")
    if not (old and new):
        raise argparse.ArgumentTypeError(f"{text!r} is no spelling; write it like Acron=Acorn")
    return old, new
