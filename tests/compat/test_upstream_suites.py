"""scipy's and networkx's own tests, run from the installed packages on our functions."""

import json
import os
from pathlib import Path

import networkx
import scipy
from support import ROOT, run_python

from matchgraph import backend


def run_suite(package, files, options=(), **environment):
    """Return the calls that reached us. `run_python` insists that every test passes."""
    home = Path(package.__file__).parent
    arguments = ["-q", "-p", "call_counter", "-p", "no:cacheprovider", "-c", os.devnull, *options]
    arguments += [f"--rootdir={home}", *(str(home / file) for file in files)]
    script = f"import pytest, sys; sys.exit(pytest.main({arguments!r}))"
    return json.loads(
        run_python(script, PYTHONPATH=str(ROOT / "tests"), **environment).splitlines()[-1]
    )


def test_scipy():
    files = ["optimize/tests/test_linear_assignment.py", "sparse/csgraph/tests/test_matching.py"]
    calls = run_suite(scipy, files, ["--noconftest"])
    assert calls["linear_sum_assignment"] > 100
    assert calls["maximum_bipartite_matching"] > 10
    assert calls["min_weight_full_bipartite_matching"] > 100


def test_networkx():
    files = [
        "algorithms/tests/test_matching.py",
        "algorithms/tests/test_covering.py",
        "algorithms/bipartite/tests/test_matching.py",
        "algorithms/bipartite/tests/test_covering.py",
        "algorithms/bipartite/tests/test_extendability.py",
    ]
    options = [f"--confcutdir={Path(networkx.__file__).parent}"]
    calls = run_suite(
        networkx, files, options, NETWORKX_TEST_BACKEND="matchgraph", NETWORKX_FALLBACK_TO_NX="True"
    )
    assert calls.keys() == backend.describe()["functions"].keys()
    assert calls["max_weight_matching"] > 20
    assert calls["min_weight_matching"] > 10
