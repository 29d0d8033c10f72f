"""Vertex labels, as they come in sequences and arrays."""

import difflib
import re
import unicodedata
from collections.abc import Hashable, Iterable, Iterator, Mapping
from typing import Any

import numpy as np

from matchgraph.kernels.arrays import Array
from matchgraph.model.data import Labels
from matchgraph.model.errors import brief

_MOST_LABELS_RESPELT = 2000


def number_vertices(ends: Any, name: str) -> tuple[Labels, Array]:
    """Return one side's labels, and the position among them of each of `ends`."""
    if getattr(ends, "ndim", 1) != 1:
        raise ValueError(f"{name} has shape {ends.shape}; give one label for each edge")
    if isinstance(getattr(ends, "dtype", None), np.dtype) and ends.dtype.kind in "iu":
        return _number_integers(np.asarray(ends))
    labels = as_list(ends)
    distinct = distinct_labels(labels, name)
    if all(isinstance(label, int | np.integer) for label in distinct):
        distinct = tuple(sorted(distinct))  # type: ignore[type-var]
    position = {label: index for index, label in enumerate(distinct)}
    return compact(distinct), np.fromiter(map(position.__getitem__, labels), np.int64, len(labels))


def as_list(labels: Iterable[Any]) -> list[Any]:
    """Return labels that are equal when they look so. A tensor's scalars, for one, are not."""
    if isinstance(labels, np.ndarray) and labels.dtype.kind in "mM":
        return _times(labels)
    values = labels.tolist() if hasattr(labels, "tolist") else list(labels)
    if any(map(_is_tensor, set(map(type, values)))):
        return [value.tolist() if _is_tensor(type(value)) else value for value in values]
    return values


def distinct_labels(labels: list[Any], name: str) -> tuple[Hashable, ...]:
    """Return each label once, in order of first mention."""
    try:
        distinct = tuple(dict.fromkeys(labels))
    except TypeError as error:
        raise TypeError(f"{name} holds an {error}; use strings, numbers or tuples") from None
    for label in distinct:
        if is_absent(label):
            at = next(index for index, each in enumerate(labels) if each is label)
            raise ValueError(f"{name}[{at}] is {brief(label)}; name the vertex or drop the edge")
    return distinct


def is_absent(label: Any) -> bool:
    """Return whether a label is None, or a library's stand-in for it."""
    return label is None or type(label).__name__ == "NAType" or label != label


def compact(labels: tuple[Hashable, ...]) -> Labels:
    """Return a range for labels that just count from 0."""
    numbered = all(type(label) is int and label == index for index, label in enumerate(labels))
    return range(len(labels)) if numbered else labels


def normalised(label: str) -> str:
    """Return text in one Unicode form, so that labels which look the same are the same."""
    if label.isascii():
        return label
    return unicodedata.normalize("NFC", label).replace("\N{NO-BREAK SPACE}", " ")


def lookalike_pairs(labels: Iterable[Any]) -> Iterator[tuple[str, str]]:
    """Yield each two text labels that differ only in case or spacing, the earlier first."""
    seen: dict[str, str] = {}
    for label in labels:
        if isinstance(label, str) and (first := seen.setdefault(folded(label), label)) != label:
            yield first, label


def spelling_doubt(first: str, second: str) -> str:
    shown = ascii if normalised(first) == normalised(second) else brief
    return f"{shown(first)} and {shown(second)} were read as two different labels"


def misspellings(counts: Mapping[Any, int]) -> dict[str, str]:
    """Return for each label that is used once a commoner one, if a slip of the hand would give it.

    That is two letters swapped, or one more or less, in a word of some length.
    """
    common = [each for each, count in counts.items() if isinstance(each, str) and count > 1]
    slips = {
        slip: label
        for label in common[:_MOST_LABELS_RESPELT]
        for slip in _slips(label)
        if counts.get(slip) == 1
    }
    rare = [each for each, count in counts.items() if isinstance(each, str) and count == 1]
    for label in rare[:_MOST_LABELS_RESPELT]:
        for slip in (slip for slip in _slips(label) if counts.get(slip, 0) > 1):
            slips[label] = slip
    return slips


def _slips(label: str) -> Iterator[str]:
    for word in re.finditer(r"[^\W\d_]{5,}", label):
        for at in range(word.start() + 1, word.end() - 1):
            yield label[:at] + label[at + 1 :]
            yield label[:at] + label[at + 1] + label[at] + label[at + 2 :]


def folded(label: str) -> str:
    """Return text without its case, spaces, invisible characters or a final full stop."""
    if not label.isascii():
        label = unicodedata.normalize("NFKC", label)
        label = "".join(char for char in label if unicodedata.category(char) != "Cf")
    return "".join(label.casefold().split()).removesuffix(".")


def _is_tensor(kind: type) -> bool:
    return hasattr(kind, "ndim") and hasattr(kind, "tolist") and not issubclass(kind, np.generic)


def _times(values: Array) -> list[Any]:
    """numpy gives times finer than a microsecond as integers."""
    if np.datetime_data(values.dtype)[0] not in ("ns", "ps", "fs", "as"):
        return values.tolist()
    coarse = values.astype(f"{values.dtype.kind}8[us]")
    return coarse.tolist() if np.array_equal(coarse, values, equal_nan=True) else list(values)


def _number_integers(ends: Array) -> tuple[Labels, Array]:
    if len(ends) and ends.min() == 0 and ends.max() < len(ends):
        counts = np.bincount(ends.astype(np.int64, copy=False))
        if counts.all():
            return range(len(counts)), ends
    labels, positions = np.unique(ends, return_inverse=True)
    return tuple(labels.tolist()), positions


def nearest(label: Any, labels: Iterable[Any], likeness: float = 0.6) -> Any:
    """Return the one of `labels` that `label` may be a misspelling of, or None."""
    spellings = {folded(str(each)): each for each in labels}
    found = difflib.get_close_matches(folded(str(label)), spellings, 1, likeness)
    return spellings[found[0]] if found else None
