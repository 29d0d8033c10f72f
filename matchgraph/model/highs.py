"""Calling HiGHS without leaving a trace in the host program.

The first call from a thread gives that thread a pool, which stays until the thread ends. A large
pool would break our limit on threads and hang a forked child. A pool of one would be forced on the
host's own later calls. So each program is solved with a pool of one, on a thread of its own.
"""

import warnings
from collections.abc import Callable
from typing import Any

from matchgraph._forks import forks_wait
from matchgraph.kernels.threads import on_its_own_thread

_NOT_RUN = 4  # the status, among others, of a call that asks for another pool than its thread has


def linear_program(*problem: Any, seconds: float) -> Any:
    """Return the result of scipy's `linprog` by the dual simplex method, which needs no pool."""
    with forks_wait:
        from scipy.optimize import linprog

    options = {"time_limit": seconds, "presolve": False}
    return _alone(lambda more: linprog(*problem, method="highs-ds", options=options | more))


def integer_program(costs: Any, seconds: float, **problem: Any) -> Any:
    """Return the result of scipy's `milp`, which is asked to close the gap."""
    with forks_wait:
        from scipy.optimize import milp

    options = {"time_limit": seconds, "mip_rel_gap": 0}
    return _alone(lambda more: milp(costs, **problem, options=options | more))


def _alone(solve: Callable[[dict[str, Any]], Any]) -> Any:
    # scipy passes the option on, with a warning. This filter matches nobody else's.
    warnings.filterwarnings("ignore", "Unrecognized options", module=__name__)
    result = on_its_own_thread(lambda: solve({"threads": 1}))
    # gevent's threads share one native thread, to which the host may have given a pool already.
    return on_its_own_thread(lambda: solve({})) if result.status == _NOT_RUN else result
