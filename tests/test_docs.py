"""Every example in the docstrings and the manual runs."""

import doctest
import importlib
import pkgutil
import re
import runpy
import shutil

import networkx as nx
import numpy as np
import pytest
from matplotlib import pyplot as plt
from support import ROOT

import matchgraph as mg
from matchgraph.cli import main

PAGES = [ROOT / "README.md", *sorted((ROOT / "docs").glob("*.md"))]
EXAMPLES = ROOT / "docs" / "examples"
COMMANDS = [
    found
    for page in PAGES
    for found in re.findall(r"\$ matchgraph (.*)\n([^`]*)```", page.read_text("utf-8"))
]


@pytest.fixture
def among_examples(tmp_path, monkeypatch):
    """Work in a copy of the examples, since some of them save files."""
    monkeypatch.chdir(shutil.copytree(EXAMPLES, tmp_path / "examples"))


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
def test_page(page, among_examples, request):
    request.addfinalizer(lambda: plt.close("all"))
    text = page.read_text("utf-8").replace("```", "")  # the blank line ends the expected output
    test = doctest.DocTestParser().get_doctest(text, {}, page.name, str(page), 0)
    flags = doctest.ELLIPSIS | doctest.NORMALIZE_WHITESPACE
    assert doctest.DocTestRunner(optionflags=flags).run(test).failed == 0


@pytest.mark.parametrize(("command", "promised"), COMMANDS, ids=[each for each, _ in COMMANDS])
def test_command_prints_what_the_manual_shows(command, promised, among_examples, capsys):
    assert main(command.split()) == 0
    out, warnings = capsys.readouterr()
    assert warnings + out == promised


@pytest.mark.parametrize("script", sorted(EXAMPLES.glob("*.py")), ids=lambda p: p.name)
def test_example_prints_what_its_docstring_says(script, capsys, monkeypatch):
    monkeypatch.chdir(EXAMPLES)
    docstring = runpy.run_path(str(script), run_name="__main__")["__doc__"]
    promised = docstring.partition("It prints:")[2]
    assert capsys.readouterr().out.split() == promised.split() != []


def test_type_checkers_see_every_public_name():
    source = (ROOT / "matchgraph" / "__init__.py").read_text("utf-8")
    declared = re.findall(r"from matchgraph\.(\S+) import (\w+) as", source)
    assert {name: module for module, name in declared} == mg._MODULE_OF


def test_the_reference_lists_every_public_name():
    reference = (ROOT / "docs" / "reference.md").read_text("utf-8")
    names = [*mg.__all__, *(f"general.{name}" for name in mg.general.__all__)]
    assert [name for name in names if f"::: matchgraph.{name}\n" not in reference] == []
    names += [f"{kit}.{name}" for kit in ("compat", "testing") for name in getattr(mg, kit).__all__]
    assert [name for name in names if f"| `{name}` | " not in reference] == []
