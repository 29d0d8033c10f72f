"""Known problems, written down as people do: with ids, an index, extra columns, sums and units."""

import csv
import io
import random
from statistics import fmean
from typing import NamedTuple

NAMES = "Ada Bo Cem Dee Eli Fay Gus Hal Ida Jo Kai Lea Max Min Nia Oz Pia Quin Rob Sam"
PLACES_AND_JOBS = "North South East West Harbour Airport Robots Vision Design Code Testing Cook Mop"
PEOPLE, THINGS = NAMES.split(), PLACES_AND_JOBS.split()
UNKNOWN_WORDS = ["Rower", "Pracownik", "u"]
TOP_NAMES = ["who", "Student", "worker", "Name", "Swimmer", *UNKNOWN_WORDS]
BOTTOM_NAMES = ["job", "Project", "target", "Stroke", "Aufgabe", "Berth", "v"]
WEIGHT_NAMES = ["cost", "Score", "Travel time (min)", "km", "rating", "Kosten", "effort"]
ID_NAMES = ["ID", "Student ID", "emp_id", "Roll no", "#", "Staff number"]
UNITS = ["{}", "{}", "{}", "${}", "{} \N{EURO SIGN}", "{} km", "{}%"]


class Table(NamedTuple):
    text: str
    weights: list[float]  # of all the edges, sorted
    shape: tuple[int, int]
    dressings: list[str]


def labels(rng, pool, count, numeric):
    if numeric:
        start = rng.choice([0, 1, 101, 20_231])
        spread = rng.sample(range(start, start + 5 * count), count)
        return list(map(str, rng.choice([range(start, start + count), spread, sorted(spread)])))
    if count > len(pool) or rng.random() < 0.4:
        stem = rng.choice(["s", "P", "Van ", "Room "])
        return [f"{stem}{index + 1}" for index in range(count)]
    return rng.sample(pool, count)


def weights(rng, n, m, holes):
    draw = rng.choice(
        [
            lambda: rng.randint(1, 5),
            lambda: rng.randint(0, 99),
            lambda: rng.randint(100, 999),
            lambda: rng.randint(1, 9999) / 100,
        ]
    )
    return [
        [
            None if holes and i != j % n and j != i % m and rng.random() < 0.3 else draw()
            for j in range(m)
        ]
        for i in range(n)
    ]


def extras(rng, tops, count):
    """Columns that say something about each top vertex, by name."""
    people = sorted(set(tops))
    ids = dict(zip(people, rng.sample(range(10_000, 99_999), len(people)), strict=True))
    ages = {top: rng.randint(18, 60) for top in people}
    teams = {top: rng.choice(["Sales", "Legal"]) for top in people}
    columns = {
        rng.choice(ID_NAMES): [ids[top] for top in tops],
        rng.choice(["Email", "Contact"]): [f"p{people.index(top)}@example.org" for top in tops],
        "Timestamp": [f"2026/10/01 9:{at // 60:02}:{at % 60:02}" for at in range(len(tops))],
        rng.choice(["Notes", "Bemerkung"]): [
            rng.choice(["", "", "late", "part time"]) for _ in tops
        ],
        "Department": [teams[top] for top in tops],
        "Age": [ages[top] for top in tops],
        "Active": [rng.choice(["TRUE", "FALSE"]) for _ in tops],
    }
    return dict(rng.sample(sorted(columns.items()), count))


class Dresser:
    """Writes one problem down, and remembers what it added. `rows` starts with the header."""

    def __init__(self, seed, plain):
        self.rng, self.plain, self.done = random.Random(seed), plain, []
        rng = self.rng
        n = rng.choice([2, 3, 4, 5, 8, 15])
        m = rng.choice([n, n, 2, 3, 4, 6])
        self.cells = weights(rng, n, m, holes=rng.random() < 0.3)
        top_ids, bottom_ids = self.maybe("top ids", 0.35), self.maybe("bottom ids", 0.25)
        self.tops = labels(rng, PEOPLE, n, top_ids)
        self.bottoms = labels(rng, THINGS, m, bottom_ids)
        self.unit = rng.choice(UNITS) if self.maybe("unit", 0.4) else "{}"
        self.absent = rng.choice(["x", "-", "NA", "n.a.", "?"]) if self.maybe("marks", 0.2) else ""
        self.corner = rng.choice(TOP_NAMES + ID_NAMES * top_ids)

    def maybe(self, name, chance):
        if chosen := not self.plain and self.rng.random() < chance:
            self.done.append(name)
        return chosen

    def cell(self, weight):
        return self.absent if weight is None else self.unit.format(round(weight, 2))

    def add_column(self, at, name, values):
        for row, value in zip(self.rows, [name, *values], strict=True):
            row.insert(at, value)

    def as_matrix(self):
        self.corner = "" if self.rng.random() < 0.25 else self.corner
        if self.corner in UNKNOWN_WORDS and {"top ids", "bottom ids"} & set(self.done):
            self.corner = "Name"  # beside numbers alone, no reader could tell it from a label
        self.rows, self.owners = [[self.corner, *self.bottoms]], self.tops
        for top, row in zip(self.tops, self.cells, strict=True):
            self.rows.append([top, *map(self.cell, row)])
        if self.maybe("summary column", 0.08):
            is_telling = len(self.bottoms) > 2 and len(self.tops) > 3
            name = self.rng.choice(["Total", "Sum", "Insgesamt"] if is_telling else ["Total"])
            sums = [self.cell(sum(filter(None, row))) for row in self.cells]
            self.add_column(len(self.rows[0]), name, sums)

    def as_edges(self):
        edges = [
            [top, bottom, self.cell(weight)]
            for top, row in zip(self.tops, self.cells, strict=True)
            for bottom, weight in zip(self.bottoms, row, strict=True)
            if weight is not None
        ]
        if self.rng.random() < 0.4:
            self.rng.shuffle(edges)
        header = [self.corner, self.rng.choice(BOTTOM_NAMES), self.rng.choice(WEIGHT_NAMES)]
        self.rows, self.owners = [header, *edges], [top for top, _, _ in edges]
        if self.maybe("weights first", 0.1):
            self.rows = [[row[2], *row[:2]] for row in self.rows]

    def add_columns(self):
        rng, header = self.rng, self.rows[0]
        if self.maybe("extras", 0.55):
            for name, values in extras(rng, self.owners, rng.randint(1, 3)).items():
                self.done.append(name)
                self.add_column(rng.randint(not header[0], len(header)), name, values)
        if header[0] and self.maybe("index", 0.15):
            self.add_column(0, rng.choice(["", "Unnamed: 0"]), range(len(self.owners)))

    def add_means(self):
        below = {self.corner: self.rng.choice(["Average", "Mean", "TOTAL:"])}
        for bottom, column in zip(self.bottoms, zip(*self.cells, strict=True), strict=True):
            below[bottom] = self.cell(fmean(weight for weight in column if weight is not None))
        self.rows.append([below.get(name, "") for name in self.rows[0]])


def table(seed, plain=False):
    """A plain table has labels of text, and nothing else but bare numbers."""
    dresser = Dresser(seed, plain)
    rng, done = dresser.rng, dresser.done
    is_matrix = rng.random() < 0.55
    done.append("matrix" if is_matrix else "edges")
    (dresser.as_matrix if is_matrix else dresser.as_edges)()
    if has_header := is_matrix or "weights first" in done or rng.random() < 0.85:
        dresser.add_columns()
    if is_matrix and "index" not in done and dresser.maybe("summary row", 0.1):
        dresser.add_means()
    title = [["Plan for March"], []] if has_header and dresser.maybe("title", 0.1) else []
    writer = csv.writer(text := io.StringIO(), delimiter=rng.choice(",,\t"))
    writer.writerows(title + dresser.rows[not has_header :])
    scale = 100 if "%" in dresser.unit else 1
    known = sorted(weight / scale for row in dresser.cells for weight in row if weight is not None)
    return Table(text.getvalue(), known, (len(dresser.tops), len(dresser.bottoms)), done)
