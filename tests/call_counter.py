"""A pytest plugin for other projects' suites: puts our functions in place and counts the calls."""

import json
import os
from collections import Counter

calls = Counter()


def count_calls(owner, name, function):
    def counted(*arguments, **options):
        calls[name] += 1
        return function(*arguments, **options)

    setattr(owner, name, counted)


def pytest_configure(config):
    from matchgraph import backend, compat
    from matchgraph.backend.interface import Interface

    if os.environ.get("NETWORKX_TEST_BACKEND"):
        for name in backend.describe()["functions"]:
            count_calls(Interface, name, getattr(Interface, name))
        return
    import scipy.optimize
    import scipy.sparse.csgraph

    for module, name in [
        (scipy.optimize, "linear_sum_assignment"),
        (scipy.sparse.csgraph, "maximum_bipartite_matching"),
        (scipy.sparse.csgraph, "min_weight_full_bipartite_matching"),
    ]:
        count_calls(module, name, getattr(compat, name))


def pytest_unconfigure(config):
    print(f"\n{json.dumps(calls)}")
