"""Building the small C++ programs that call LEMON."""

import functools
import shutil
import subprocess
from pathlib import Path

from benchmarks.inputs import in_build_folder


@functools.cache
def built_with_lemon(name: str, *flags: str) -> Path | None:
    """Build a source file of this folder if need be; None if there is no compiler, or no LEMON."""
    source = Path(__file__).with_name(name)
    target = in_build_folder(source.stem)
    if target.exists() and target.stat().st_mtime > source.stat().st_mtime:
        return target
    command = ["c++", "-O3", "-march=native", "-DNDEBUG", *flags, str(source), "-o", str(target)]
    command += ["-llemon"] * ("-shared" not in flags)
    is_built = shutil.which("c++") and not subprocess.run(command, capture_output=True).returncode
    return target if is_built else None
