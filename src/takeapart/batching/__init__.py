"""Fewer batches: the ways to open a unit that a plan uses, chosen among again with a price on each."""
