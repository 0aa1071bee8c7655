"""Products with no listed graph: the best tree of splits for one unit, and its place in the whole program."""
