"""Pictures straight to files, with no window."""

from pathlib import Path
from typing import Any

from matchgraph.model.errors import require_extra
from matchgraph.pictures.draw import animate, draw


def save_picture(subject: Any, kind: Any, path: Path, options: dict[str, Any]) -> None:
    draw(subject, kind, **options).figure.savefig(path, dpi=150)


def save_animation(problem: Any, path: Path, maximize: bool) -> None:
    animate(problem, maximize=maximize).save(path, writer="pillow")


def prepare_to_save(path: Path, is_animation: bool) -> None:
    """Raise unless such a picture can be saved under this name, and do without a window."""
    suffixes = (".gif",) if is_animation else (".png", ".svg", ".pdf", ".jpg")
    if path.suffix.lower() not in suffixes:
        raise ValueError(
            f"cannot save this picture as {path.name}; end the name in {' or '.join(suffixes)}"
        )
    require_extra("matplotlib", "plot", "drawing")
    import matplotlib

    matplotlib.use("Agg")
