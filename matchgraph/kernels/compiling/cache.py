"""Compiled kernels on disk. Whatever goes wrong here, the kernel is just compiled again.

numba's own cache raises when it is full or damaged, cannot be read where it cannot be written, and
keeps an index that two writers can spoil. Here each compilation is one file, named by all that it
depends on, which starts with its checksum and is put in place whole.
"""

import functools
import hashlib
import os
import pickle
import sys
import uuid
from contextlib import suppress
from pathlib import Path
from typing import Any

import numba
import platformdirs

_KERNELS = Path(__file__).parents[1]
_BESIDE_THE_PACKAGE = _KERNELS / "__pycache__"
_CHECKSUM_BYTES = 32


class KernelCache:
    """It has the methods that a numba dispatcher calls on its cache."""

    def __init__(self, dispatcher: Any, needs_runtime: bool) -> None:
        """Code that needs numba's runtime can be loaded only after all of numba has been."""
        kernel, config = dispatcher.py_func, numba.config
        processor = dispatcher.targetctx.codegen().magic_tuple()
        options = sorted(dispatcher.targetoptions.items()), config.BOUNDSCHECK, config.OPT
        setting = _digest(repr((processor, sys.version, numba.__version__, options)))
        self._name = f"{kernel.__module__.removeprefix('matchgraph.kernels.')}.{kernel.__name__}"
        self._prefix = f"{self._name}-{_source_digest()}-{setting}"
        self._needs_runtime = needs_runtime
        self.cache_path = str(_folders()[0])

    def has_any(self) -> bool:
        """Return whether the kernel is on disk for some types of arguments."""
        with suppress(OSError):
            return any(any(folder.glob(f"{self._prefix}-*.kernel")) for folder in _folders())
        return False

    def load_overload(self, signature: Any, target: Any) -> Any:
        for folder in _folders():
            with suppress(Exception):
                content = (folder / self._file_name(signature)).read_bytes()
                checksum, payload = content[:_CHECKSUM_BYTES], content[_CHECKSUM_BYTES:]
                if hashlib.sha256(payload).digest() == checksum:
                    if self._needs_runtime:
                        target.refresh()
                    return numba.core.compiler.CompileResult._rebuild(
                        target, *pickle.loads(payload)
                    )
        return None

    def save_overload(self, signature: Any, result: Any) -> None:
        for folder in _folders():
            draft = folder / f"{uuid.uuid4().hex}.draft"
            try:
                payload = numba.core.serialize.dumps(result._reduce())
                folder.mkdir(parents=True, exist_ok=True)
                draft.write_bytes(hashlib.sha256(payload).digest() + payload)
                draft.replace(folder / self._file_name(signature))
            except Exception:
                with suppress(OSError):
                    draft.unlink()
            else:
                self._remove_outdated(folder)
                return

    def _remove_outdated(self, folder: Path) -> None:
        """The other folders may serve several versions at once."""
        if folder == _BESIDE_THE_PACKAGE:
            with suppress(OSError):
                for path in folder.glob(f"{self._name}-*.kernel"):
                    if _source_digest() not in path.name:
                        path.unlink()

    def _file_name(self, signature: Any) -> str:
        return f"{self._prefix}-{_digest(repr(signature))}.kernel"


def _folders() -> list[Path]:
    """Return where to look, in the order in which to try to write."""
    named = os.environ.get("NUMBA_CACHE_DIR")
    usual = [_BESIDE_THE_PACKAGE, Path(platformdirs.user_cache_dir("matchgraph"))]
    if getattr(sys, "frozen", False):  # which may unpack the package anew for each run
        usual.reverse()
    return [Path(named, "matchgraph"), *usual] if named else usual


@functools.cache
def _source_digest() -> str:
    """A kernel depends on helpers and constants in other files, so every file counts."""
    sources = [path.read_bytes() for path in sorted(_KERNELS.rglob("*.py"))]
    if not sources:  # they are inside a frozen program or an archive
        home = next((path for path in _KERNELS.parents if path.is_file()), Path(sys.executable))
        sources = [repr((home.stat().st_size, home.stat().st_mtime_ns)).encode()]
    return _digest(repr(sources))


def _digest(text: str) -> str:
    return hashlib.sha256(text.encode()).hexdigest()[:16]
