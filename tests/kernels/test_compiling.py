"""The quick way of compiling means what Python means, falls back, and says when it is slow."""

import gc
import itertools
import logging
import math
import sys
from typing import NamedTuple

import numba
import numpy as np
import pytest
from support import run_python

from matchgraph.kernels import runner, survey
from matchgraph.kernels.compiling import dispatchers, notice, target, undisturbed


class Pair(NamedTuple):
    values: np.ndarray
    factor: float


def sliced(values, start, stop):
    part, total = values[start:stop], 0
    for index in range(len(part)):
        total = 10 * total + part[index]
    for value in values[start:][:stop]:
        total = 10 * total + value
    return total, part.size


def counted(values, start, stop):
    total = 0
    for step in (-2, -1, 1, 3):
        for number in range(start, stop, step):
            total = (31 * total + number) % 1009
    for number in range(stop):
        total += number
    return total, values[-1], values[-2]


def extremes(first, second, third):
    return min(first, second), max(first, second, third), min(2, first), (first - 1) ** 2


def _scaled(pair, row, col):
    return pair.values[row, col] * pair.factor


def turned(pairs, flags, out):
    pair = pairs[0] if flags[0] else pairs[1]
    for row in range(len(pair.values)):
        for col in range(pair.values.shape[1]):
            out[col, row] = _scaled(pair, row, col)
    flags[1] = not flags[0]
    return pair.values[1][1:].view(np.int64)[0]


@pytest.mark.parametrize("function", [sliced, counted])
def test_slices_and_ranges_are_pythons(function):
    kernel, values = target.Kernel(function), np.arange(1, 5)
    for bounds in itertools.product(range(-6, 7), repeat=2):
        assert kernel(values, *bounds) == function(values, *bounds)


def test_extremes_are_pythons_even_beside_nan():
    kernel = target.Kernel(extremes)
    for numbers in itertools.product([-0.0, 0.0, 3.0, math.inf, math.nan], repeat=3):
        assert repr(kernel(*numbers)) == repr(tuple(map(float, extremes(*numbers))))
    assert kernel(np.int8(-3), np.uint32(2**32 - 1), 7) == (-3, 2**32 - 1, -3, 16)


@pytest.mark.parametrize("order", ["C", "F"])
@pytest.mark.parametrize("flag", [False, True])
def test_arrays_in_tuples_are_read_and_written_in_place(order, flag):
    pairs = Pair(np.arange(6.0).reshape(2, 3), 1.5), Pair(np.ones((2, 3)), -2.0)
    results = []
    for function in (turned, target.Kernel(turned)):
        flags, out = np.array([flag, flag]), np.zeros((3, 2), np.int16, order)
        results.append((function(pairs, flags, out), flags.tolist(), out.tolist()))
    assert results[0] == results[1]


def _unknown_to_numba(kernel):
    return target.Kernel(lambda weights: open(weights))


@pytest.mark.parametrize("broken", [_unknown_to_numba, lambda kernel: target.Renamed])
@pytest.mark.parametrize("fallback", dispatchers.MAKERS[1:])
def test_a_way_of_compiling_that_fails_gives_way_to_the_next(broken, fallback):
    kernel = dispatchers.dispatcher_for(survey.survey, [broken, fallback])
    assert kernel(np.array([-3.0, 0.5])) == kernel(np.array([3.0, -0.5])) == (3.0, 0.5, 8)
    with pytest.raises((numba.TypingError, AttributeError)):
        dispatchers.dispatcher_for(survey.survey, [broken])(np.ones(1))


@pytest.mark.parametrize(
    "change",
    [
        "import numba; numba.config.DISABLE_JIT = True",
        "import numba.extending; del numba.extending.typeof_impl",
    ],
)
def test_python_integers_serve_where_wide_ones_cannot(change):
    script = f"""
        {change}
        import numpy as np, matchgraph as mg
        half = np.random.default_rng(0).random((110, 110))
        print(mg.general.solve(half + half.T, exact=True).verify())
    """
    assert run_python(script) == "True"


def test_wide_integers_are_compiled_here():
    assert runner.has_wide_integers()


def test_the_hosts_own_compiled_functions_are_unaffected(tmp_path):
    script = """
        import numba, numpy as np, matchgraph as mg
        function = lambda x: (np.sort(x)[-len(x)], min(list(x)), x.view(np.int64).sum() > 0)
        for _ in range(2):
            print(mg.solve(np.eye(600)).cost, *numba.njit(function)(np.array([2.0, 1.0])))
    """
    assert (
        run_python(script, NUMBA_CACHE_DIR=str(tmp_path)).splitlines() == ["0.0 1.0 1.0 True"] * 2
    )


@pytest.mark.parametrize("is_collecting", [True, False])
def test_the_cycle_collector_is_left_as_it_was(is_collecting):
    (gc.enable if is_collecting else gc.disable)()
    try:
        with pytest.raises(KeyError), undisturbed():
            raise KeyError
        assert gc.isenabled() == is_collecting
    finally:
        gc.enable()


@pytest.mark.parametrize("place", ["terminal", "notebook", "pipe", "no stream"])
def test_a_long_wait_is_announced_once(place, monkeypatch, capsys, caplog):
    monkeypatch.setattr(notice, "_stopwatch", notice._Stopwatch())
    monkeypatch.setattr(sys.stderr, "isatty", lambda: place == "terminal")
    if place == "notebook":
        monkeypatch.setitem(sys.modules, "ipykernel", sys)
    if place == "no stream":
        monkeypatch.setattr(sys, "stderr", None)
    caplog.set_level(logging.INFO, "matchgraph")
    told = []
    for patience in (math.inf, 0, 0):
        monkeypatch.setattr(notice, "_PATIENCE", patience)
        dispatchers.dispatcher_for(extremes, [target.Kernel])(1, 2, 3)
        told.append((capsys.readouterr().err.count("only once\n"), caplog.text.count("only once")))
    is_shown = place in ("terminal", "notebook")
    assert told == [(0, 0), (is_shown, not is_shown), (0, not is_shown)]
