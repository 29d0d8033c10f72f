"""The `matchgraph` command."""

import os
import shlex
import subprocess
import sys
from collections.abc import Sequence
from functools import partial
from typing import Any

from matchgraph.cli.parser import build_parser, respelt

EXIT_BAD_INPUT = 2  # as argparse has it
EXIT_INFEASIBLE = 3
EXIT_INTERRUPTED = 130
EXIT_BROKEN_PIPE = 141


def main(arguments: Sequence[str] | None = None) -> int:
    """Run the command line, and return its exit code."""
    words = list(sys.argv[1:] if arguments is None else arguments)
    options = build_parser().parse_args(respelt(words))
    try:
        return _run(options, words)
    except KeyboardInterrupt:
        return _fail("interrupted", EXIT_INTERRUPTED)


def _run(options: object, words: list[str]) -> int:
    # Imported late, so that --help is quick.
    from networkx import AmbiguousSolution

    from matchgraph.cli import commands
    from matchgraph.cli.output import as_json, printable
    from matchgraph.formats.advice import ReadError

    def worded(doubt: Any) -> str:
        return "\n".join(map(printable, doubt.as_lines(partial(_command, words))))

    def warn(doubt: Any) -> None:
        print(f"matchgraph: warning: {worded(doubt)}", file=sys.stderr)

    try:
        encoding, text = sys.stdout.encoding or "utf-8", commands.run(options, warn)
        print(text.encode(encoding, "backslashreplace").decode(encoding), flush=True)
    except commands.Unsolvable as error:
        if getattr(options, "json", False):
            facts = {key: each for key, each in vars(error.__cause__).items() if key[0] != "_"}
            print(
                as_json({"error": "infeasible", "reason": _in_flags(str(error.__cause__)), **facts})
            )
        return _fail(worded(error.doubt), EXIT_INFEASIBLE)
    except ReadError as error:
        return _fail(worded(error.doubt), EXIT_BAD_INPUT)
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


def _command(words: list[str], flags: list[str]) -> str:
    """Return the user's own command with more flags, quoted for the shell."""
    end = words.index("--") if "--" in words else len(words)
    join = subprocess.list2cmdline if os.name == "nt" else shlex.join
    return join(["matchgraph", *words[:end], *flags, *words[end:]])


def _fail(message: str, code: int) -> int:
    print(f"matchgraph: {_in_flags(message)}", file=sys.stderr)
    return code


def _in_flags(message: str) -> str:
    message = message.replace('size="maximum"', "--size maximum")
    message = message.replace("pass amount=", "pass --amount ")
    return message.replace("ass top_nodes", "ass --top-nodes")
