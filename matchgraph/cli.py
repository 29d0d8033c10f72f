"""The `matchgraph` command."""

import argparse
import json
import math
import os
import sys
from collections.abc import Sequence

from matchgraph import (
    InfeasibleError,
    Matching,
    __version__,
    precompile,
    read,
    shortest_tour,
    solve,
)
from matchgraph.formats.read import READERS

EXIT_BAD_INPUT = 2  # as argparse has it
EXIT_INFEASIBLE = 3
EXIT_INTERRUPTED = 130
EXIT_BROKEN_PIPE = 141


def main(arguments: Sequence[str] | None = None) -> int:
    """Run the command line, and return its exit code."""
    options = _parser().parse_args(arguments)
    try:
        encoding = sys.stdout.encoding or "utf-8"
        print(
            options.run(options).encode(encoding, "backslashreplace").decode(encoding), flush=True
        )
    except InfeasibleError as error:
        return _fail(str(error).replace('size="maximum"', "--size maximum"), EXIT_INFEASIBLE)
    except BrokenPipeError:
        os.dup2(os.open(os.devnull, os.O_WRONLY), sys.stdout.fileno())  # for the flush at exit
        return EXIT_BROKEN_PIPE
    except OSError as error:
        return _fail(f"{error.filename or 'output'}: {error.strerror}", EXIT_BAD_INPUT)
    except (ValueError, MemoryError) as error:
        return _fail(str(error), EXIT_BAD_INPUT)
    except KeyboardInterrupt:
        return _fail("interrupted", EXIT_INTERRUPTED)
    return 0


def _parser() -> argparse.ArgumentParser:
    parser = argparse.ArgumentParser(
        prog="matchgraph",
        description="Optimal matchings in weighted bipartite graphs.",
        epilog="Example: matchgraph solve costs.csv --json",
    )
    parser.add_argument("--version", action="version", version=f"matchgraph {__version__}")
    commands = parser.add_subparsers(required=True, metavar="COMMAND")
    solving = commands.add_parser(
        "solve",
        help="find the best matching in a file, and check its proof",
        epilog="Exit codes: 0 solved, 2 bad input, 3 no matching of that size.",
        allow_abbrev=False,
    )
    solving.set_defaults(run=_solve)
    _add_file_arguments(solving, "cost and pairs")
    solving.add_argument("--maximize", action="store_true", help="seek the greatest total weight")
    solving.add_argument(
        "--size",
        type=lambda text: int(text) if text.isdecimal() else text,
        help="full (the default), maximum, any or a number of pairs",
    )
    touring = commands.add_parser(
        "tour",
        help="find the shortest closed route through the nodes of a square matrix",
        epilog="Exit codes: 0 a tour was found or time ran out, 2 bad input, 3 no tour exists.",
        allow_abbrev=False,
    )
    touring.set_defaults(run=_tour)
    _add_file_arguments(touring, "cost, lower_bound, optimal and nodes")
    touring.add_argument(
        "--time-limit", type=float, metavar="SECONDS", help="then give the best tour so far"
    )
    compiling = commands.add_parser("precompile", help="compile the kernels now, not at first use")
    compiling.set_defaults(run=_precompile)
    return parser


def _add_file_arguments(command: argparse.ArgumentParser, json_keys: str) -> None:
    command.add_argument(
        "file", metavar="FILE", help="a CSV matrix, or an OR-Library or TSPLIB file"
    )
    command.add_argument("--format", choices=READERS, help="by default, told from the file")
    command.add_argument("--json", action="store_true", help=f"print one object: {json_keys}")


def _tour(options: argparse.Namespace) -> str:
    graph = read(options.file, options.format)
    tour = shortest_tour(graph, options.time_limit, progress=sys.stderr.isatty())
    if options.json:
        return _json(vars(tour) | ({} if tour.nodes or tour.optimal else {"cost": None}))
    if tour.optimal:
        status = f"cost {tour.cost}, proved optimal"
    else:
        found = f"cost {tour.cost}" if tour.nodes else "no tour found"
        status = f"{found} at the time limit; no tour costs less than {tour.lower_bound}"
    return f"{' -> '.join(map(str, tour.nodes + tour.nodes[:1]))}\n{status}"


def _json(fields: dict[str, object]) -> str:
    if any(value in (math.inf, -math.inf) for value in fields.values()):
        raise ValueError("the total weight is beyond the range of a float; rescale the weights")
    return json.dumps(fields)


def _precompile(options: argparse.Namespace) -> str:
    precompile()
    return "the kernels are compiled"


def _solve(options: argparse.Namespace) -> str:
    graph = read(options.file, options.format)
    matching = solve(graph, maximize=options.maximize, size=options.size)
    matching.verify()
    if not options.json:
        return _table(matching, *graph.shape)
    return _json({"cost": matching.cost, "pairs": matching.pairs})


def _table(matching: Matching, top_count: int, bottom_count: int) -> str:
    width = max((len(str(top)) for top, _ in matching), default=0)
    lines = [f"{top!s:<{width}}  ->  {bottom}" for top, bottom in matching]
    lines.append(
        f"cost {matching.cost}, proved optimal: {len(matching)} of {top_count} rows "
        f"and {bottom_count} columns matched"
    )
    return "\n".join(lines)


def _fail(message: str, code: int) -> int:
    print(f"matchgraph: {message}", file=sys.stderr)
    return code
