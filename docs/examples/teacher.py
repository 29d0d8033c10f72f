"""Place students within their supervisors' limits. Run it in this folder. It prints:

Amara: Glaciers, Björn: Tides, Chen: Bees, Dalia: Bees, Emeka: Glaciers, Farah: Tides
What if Farah got Bees? Farah moves from Tides to Bees, Dalia moves from Bees to Tides; the
total is 1 worse
"""

import pandas as pd

import matchgraph as mg

projects = pd.read_csv("topics.csv", index_col="Project")
limits = mg.read_capacities("supervisors.csv").capacity
rules = [mg.Together("Amara", "Emeka"), mg.Quorum(2)]
for supervisor, own in projects.groupby("Supervisor"):
    rules.append(mg.Quota(bottom=own.index, capacity=limits[supervisor]))

survey = mg.read("survey.csv").with_vertices(bottom=projects.index)
placed = mg.b_matching(survey, (1, projects.Places), rules=rules, criterion="worst-first")
print(*(f"{student}: {project}" for student, project in placed.pairs), sep=", ")
print("What if Farah got Bees?", mg.what_if(placed, "Farah", "Bees"))
