"""The `matchgraph` command."""

import os
import sys
from collections.abc import Sequence

from matchgraph.cli.parser import build_parser, respelt

EXIT_BAD_INPUT = 2  # as argparse has it
EXIT_INFEASIBLE = 3
EXIT_INTERRUPTED = 130
EXIT_BROKEN_PIPE = 141


def main(arguments: Sequence[str] | None = None) -> int:
    """Run the command line, and return its exit code."""
    options = build_parser().parse_args(respelt(sys.argv[1:] if arguments is None else arguments))
    try:
        return _run(options)
    except KeyboardInterrupt:
        return _fail("interrupted", EXIT_INTERRUPTED)


def _run(options: object) -> int:
    # Imported late, so that --help is quick.
    from networkx import AmbiguousSolution

    from matchgraph.cli import commands
    from matchgraph.cli.output import as_json
    from matchgraph.model.errors import InfeasibleError

    try:
        encoding = sys.stdout.encoding or "utf-8"
        print(
            commands.run(options).encode(encoding, "backslashreplace").decode(encoding), flush=True
        )
    except InfeasibleError as error:
        if getattr(options, "json", False):
            print(as_json({"error": "infeasible", "reason": _in_flags(str(error)), **vars(error)}))
        return _fail(str(error), EXIT_INFEASIBLE)
    except BrokenPipeError:
        os.dup2(os.open(os.devnull, os.O_WRONLY), sys.stdout.fileno())  # for the flush at exit
        return EXIT_BROKEN_PIPE
    except TimeoutError as error:
        return _fail(str(error).replace("time_limit", "--time-limit"), EXIT_INFEASIBLE)
    except OSError as error:
        return _fail(f"{error.filename or 'output'}: {error.strerror}", EXIT_BAD_INPUT)
    except (ValueError, MemoryError, ImportError, AmbiguousSolution) as error:
        return _fail(str(error), EXIT_BAD_INPUT)
    return 0


def _fail(message: str, code: int) -> int:
    print(f"matchgraph: {_in_flags(message)}", file=sys.stderr)
    return code


def _in_flags(message: str) -> str:
    message = message.replace('size="maximum"', "--size maximum")
    message = message.replace("pass amount=", "pass --amount ")
    return message.replace("ass top_nodes", "ass --top-nodes")
