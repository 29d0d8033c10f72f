import json
import re

import pytest

from matchgraph.cli import main

COSTS = "depot,Ayr,Bath\nNorth,0.4,0.6\nSouth,0.5,0.3\n"


@pytest.fixture
def ship(save, capsys):
    def run(
        *more,
        costs=COSTS,
        supply="depot,stock\nNorth,30.1\nSouth,20\n",
        demand="Bath,25\nAyr,25\n",
        command="transport",
    ):
        files = save(costs), "--supply", save(supply, "s.csv"), "--demand", save(demand, "d.csv")
        code = main([command, *files, *more])
        printed = capsys.readouterr()
        return code, printed.out + printed.err

    return run


def test_the_plan_and_what_stays_behind(ship):
    code, text = ship()
    assert code == 0
    assert re.search(r"North +Bath +0.6 +5\n", text)
    assert "50 moved on 3 routes, cost 19.0, proved optimal\nunsent: 0.1 at 'North'" in text
    assert json.loads(ship("--json", "--amount", "20.5")[1]) == {
        "cost": 6.2,
        "amount": 20.5,
        "flows": [["North", "Ayr", 0.5], ["South", "Bath", 20]],
        "unsent": [["North", 29.6]],
        "unmet": [["Ayr", 24.5], ["Bath", 5]],
    }


@pytest.mark.parametrize(
    "supply",
    [
        "30\n20\n",
        "id;depot;opened;Supply\n1;South;1999;20,0\n2;North;2004;30,0\n",
        "tonnes,depot\n30,North\n20,South\n",
        "depot,supply,demand\nNorth,inf,3\nSouth,20,4\n",
    ],
)
def test_tables_of_amounts(ship, supply):
    assert "cost 19.0," in ship(supply=supply)[1]


@pytest.mark.parametrize(
    ("supply", "message"),
    [
        ("North,30\nSouth,-2\n", "line 2, column 2: '-2' is not an amount"),
        ("depot,t\nNorth,30\nSouth,\n", "line 3, column 2: '' is not an amount"),
        ("North,30\nSuoth,20\n", "make 'South' and 'Suoth' agree"),
        ("North,30\n", "no supply for ['South']"),
        ("Ayr,30\nBath,20\n", "swap --supply and --demand"),
        ("depot,a,b\nNorth,1,2\nSouth,3,4\n", "head just one with 'supply'"),
    ],
)
def test_tables_that_are_refused(ship, supply, message):
    code, text = ship(supply=supply)
    assert code == 2
    assert message in text


def test_a_demand_with_no_costs_brings_a_warning(ship):
    assert "['Crewe'] have no costs" in ship(demand="Ayr,5\nBath,5\nCrewe,5\n")[1]


def test_the_advice_for_a_shortage_works(ship):
    code, text = ship("--limit", "0.4")
    assert code == 3
    assert "['Bath'] need 25" in text
    assert ship("--limit", "0.4", *re.search(r"--amount \S+", text)[0].split())[0] == 0


def test_saving_and_drawing(ship, tmp_path):
    assert ship("-o", str(tmp_path / "plan.csv"))[0] == 0
    assert "South,Bath,0.3,20" in (tmp_path / "plan.csv").read_text()
    assert ship("-o", str(tmp_path / "plan.svg"), command="draw")[0] == 0
    assert "50 moved on 3 routes" in (tmp_path / "plan.svg").read_text()
    assert ship("-o", str(tmp_path / "s.csv"))[0] == 2
