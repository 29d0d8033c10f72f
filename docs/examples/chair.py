"""Give each paper two reviewers, one of them senior. Run it in this folder. It prints:

{'P1': 'Ana and Dee', 'P2': 'Ana and Dee', 'P3': 'Ben and Cy', 'P4': 'Ben and Cy'}
total score 30, proved: True
"""

import pandas as pd

import matchgraph as mg

bids = mg.BipartiteGraph.from_frame(pd.read_csv("bids.csv"), "Reviewer", "Paper", "Score")
reviewers = pd.read_csv("reviewers.csv", index_col="Reviewer")
seniors = reviewers.index[reviewers.Level == "senior"]
rules = [mg.Quota(top=seniors, minimum=1, each="bottom")]
capacity = reviewers["Max papers"], 2
reviews = mg.b_matching(bids, capacity, maximize=True, rules=rules, balance="first")
print(reviews.to_frame().groupby("Paper").Reviewer.agg(" and ".join).to_dict())
print(f"total score {reviews.cost}, proved: {reviews.verify()}")
