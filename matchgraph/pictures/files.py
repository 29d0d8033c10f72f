"""Pictures straight to files, with no window."""

from pathlib import Path
from typing import Any

from matchgraph.model.errors import require_extra
from matchgraph.pictures.draw import animate, draw


def save_picture(subject: Any, kind: Any, path: Path, options: dict[str, Any]) -> None:
    _go_headless(path, (".png", ".svg", ".pdf", ".jpg"))
    draw(subject, kind, **options).figure.savefig(path, dpi=150)


def save_animation(problem: Any, path: Path, maximize: bool) -> None:
    _go_headless(path, (".gif",))
    animate(problem, maximize=maximize).save(path, writer="pillow")


def _go_headless(path: Path, suffixes: tuple[str, ...]) -> None:
    if path.suffix.lower() not in suffixes:
        raise ValueError(
            f"cannot save this picture as {path.name}; end the name in {' or '.join(suffixes)}"
        )
    require_extra("matplotlib", "plot", "drawing")
    import matplotlib

    matplotlib.use("Agg")
