"""The block that governs the support of a tunnel, among all that the joints can cut.

`shapes` lists what can form, `columns` measures it in any position, `balance` loads it, `search`
finds the worst position, and `design` repeats that over the loads, ranges and distributions.
"""
