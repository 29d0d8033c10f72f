"""Every example in the docstrings and the manual runs."""

import doctest
import importlib
import pkgutil

import networkx as nx
import numpy as np
import pytest
from support import ROOT

import matchgraph as mg

PAGES = [ROOT / "README.md", *sorted((ROOT / "docs").glob("*.md"))]


def test_docstrings():
    names = [module.name for module in pkgutil.walk_packages(mg.__path__, "matchgraph.")]
    results = [
        doctest.testmod(importlib.import_module(name), extraglobs={"mg": mg, "nx": nx, "np": np})
        for name in ["matchgraph", *names]
    ]
    assert sum(result.failed for result in results) == 0
    assert sum(result.attempted for result in results) > 10


@pytest.mark.parametrize(
    "page", [page for page in PAGES if ">>>" in page.read_text("utf-8")], ids=lambda page: page.name
)
def test_page(page):
    text = page.read_text("utf-8").replace("```", "")  # the blank line ends the expected output
    test = doctest.DocTestParser().get_doctest(text, {}, page.name, str(page), 0)
    flags = doctest.ELLIPSIS | doctest.NORMALIZE_WHITESPACE
    assert doctest.DocTestRunner(optionflags=flags).run(test).failed == 0
