import csv
import io
import json
import subprocess
import sys
from pathlib import Path

import pytest
from support import ROOT, WORKED_EXAMPLE, run_python

from matchgraph.cli import main

COURIERS = str(ROOT / "docs" / "examples" / "couriers.csv")
EXAMPLE = "\n".join(",".join(map(str, row)) for row in WORKED_EXAMPLE)


def as_json(capsys, *arguments):
    assert main([*arguments, "--json"]) == 0
    out, err = capsys.readouterr()
    assert not err
    return json.loads(out, parse_constant=pytest.fail)


def test_the_readme_shows_what_its_command_prints(capsys):
    assert main(["solve", COURIERS]) == 0
    readme = (ROOT / "README.md").read_text(encoding="utf-8")
    assert capsys.readouterr().out in readme
    assert Path(COURIERS).read_text(encoding="utf-8") in readme


def test_the_options_of_solve(capsys, save):
    assert as_json(capsys, "solve", COURIERS, "--maximize", "--size", "1")["pairs"] == [
        ["Scooter", "Airport"]
    ]
    path = save("1,4\n4,6.5\n")
    assert as_json(capsys, "solve", path, "--unmatched-cost", "2:3", "--method", "recurrent") == {
        "cost": 1,
        "pairs": [[0, 0]],
        "objective": 6,
        "unmatched_top": [1],
        "unmatched_bottom": [1],
    }
    assert as_json(capsys, "solve", path, "--limit", "5", "--exact")["cost"] == 8


def test_grow_and_rank(capsys, save):
    steps = as_json(capsys, "grow", save(EXAMPLE))["steps"]
    assert [(step["min1"], step["min2"]) for step in steps] == [
        (1, None),
        (6, 7),
        (15, 12),
        (42, 22),
    ]
    assert main(["grow", save(EXAMPLE)]) == 0
    assert "3  15    12    12    1 > 0 > 0 > 1" in capsys.readouterr().out
    ranking = as_json(capsys, "rank", save("1,4\n4,6\n"), "--count", "5")["matchings"]
    assert [matching["cost"] for matching in ranking] == [7, 8]


def test_standard_input_through_python_dash_m():
    command = [sys.executable, "-m", "matchgraph", "solve", "-", "--json"]
    done = subprocess.run(command, input=EXAMPLE, capture_output=True, text=True, check=True)
    assert (json.loads(done.stdout)["cost"], done.stderr) == (22, "")


def test_labels_stay_text_in_a_spreadsheet_and_harmless_on_a_terminal(capsys, save, tmp_path):
    path, output = save(",=1+1,x\x1b[2J\n007,-1,9\nb,9,2\n"), tmp_path / "out.csv"
    assert main(["solve", path, "--output", str(output)]) == 0
    assert "\x1b" not in capsys.readouterr().out
    rows = list(csv.reader(io.StringIO(output.read_text(encoding="utf-8-sig"))))
    assert rows[:2] == [["top", "bottom", "weight"], ["'007", "'=1+1", "-1"]]


@pytest.mark.parametrize(
    ("text", "arguments", "code", "message"),
    [
        ("1,inf\n2,inf\n", ["solve"], 3, "--size maximum"),
        ("1,inf\n2,inf\n", ["rank"], 3, "not everybody"),
        ("1,2\n3,x\n", ["solve"], 2, "line 2, column 2"),
        ("1,2\n3,4\n", ["solve", "--size", "most"], 2, "'most'"),
        ("1e308,\n,1e308\n", ["solve", "--json"], 2, "beyond the range"),
        ("1,2\n", ["tour"], 2, "1 x 2"),
        ("1,2\n", ["draw"], 2, ".png"),
        (None, ["solve"], 2, "No such file"),
    ],
)
def test_a_failure_is_brief_and_leaves_the_output_alone(
    capsys, save, text, arguments, code, message
):
    output = Path(save("precious", "out.csv"))
    assert main([*arguments, save(text) if text else "absent.csv", "--output", str(output)]) == code
    out, err = capsys.readouterr()
    assert (out, output.read_text()) == ("", "precious")
    assert err.count("\n") <= 10
    assert message in err
    assert {path.name for path in output.parent.iterdir()} <= {"out.csv", "costs.csv"}


@pytest.mark.parametrize(
    ("command", "name"), [("solve", "a.csv"), ("solve", "a.xlsx"), ("draw", "a.png")]
)
def test_a_locked_output_is_named_and_kept(capsys, save, monkeypatch, command, name):
    def refuse(draft, target):
        assert Path(draft).parent == Path(target).parent  # so it inherits the folder's permissions
        raise PermissionError(13, "Access is denied", str(draft))

    arguments = [command, save(EXAMPLE), "--output", output := save("precious", name)]
    with monkeypatch.context() as locked:
        locked.setattr("os.replace", refuse)
        assert main(arguments) == 2
    assert f"{output}: Access is denied; close it" in capsys.readouterr().err
    assert Path(output).read_text() == "precious"
    assert {path.name for path in Path(output).parent.iterdir()} == {name, "costs.csv"}
    Path(output).unlink()
    assert main(arguments) == 0
    assert Path(output).stat().st_mode == Path(arguments[1]).stat().st_mode


def test_the_input_is_never_overwritten(save):
    assert main(["solve", save(EXAMPLE), "--output", save(EXAMPLE)]) == 2


def test_a_guess_is_reported_beside_json(capsys, save):
    assert main(["solve", save("1,2,3\n4,5,6\n7,8,9\n"), "--json"]) == 0
    out, err = capsys.readouterr()
    assert (json.loads(out)["cost"], "--layout" in err) == (15, True)


def test_progress_appears_on_a_terminal(capsys, monkeypatch):
    monkeypatch.setattr(sys.stderr, "isatty", lambda: True)
    assert main(["solve", COURIERS]) == 0
    assert "4/4" in capsys.readouterr().err


@pytest.mark.parametrize(
    ("arguments", "name", "opening"),
    [
        ([], "a.png", b"\x89PNG"),
        (["--step", "2"], "a.svg", b"<?xml"),
        (["--kind", "animation"], "a.gif", b"GIF"),
    ],
)
def test_draw(tmp_path, arguments, name, opening):
    assert main(["draw", COURIERS, "--output", str(tmp_path / name), *arguments]) == 0
    assert (tmp_path / name).read_bytes().startswith(opening)


def test_help_has_examples_and_is_light():
    script = """
        import contextlib, sys
        from matchgraph.cli import main
        with contextlib.suppress(SystemExit):
            main(["solve", "--help"])
        print(sorted({"numba", "numpy"} & set(sys.modules)))
    """
    output = run_python(script)
    assert ("matchgraph solve costs.csv" in output, output[-2:]) == (True, "[]")
