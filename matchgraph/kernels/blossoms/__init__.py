"""Edmonds's weighted matching in a general graph, with all trees growing under one clock.

A *node* is a vertex, or a *blossom*: an odd ring of nodes that are joined by tight edges. Every
exposed vertex roots a tree of outermost nodes, which are even and odd in turn. As the clock runs,
the potentials in even nodes rise and those in odd nodes fall, so tree edges stay tight. An edge
that turns tight lets a tree grow, or closes a ring that shrinks to a blossom, or joins two trees
by a shortest augmenting path. An odd blossom whose dual reaches zero expands.

All numbers are integers of one type, and the costs and first potentials are even. Then all the
potentials in the trees have the clock's parity, so every event comes at a whole time.
"""
