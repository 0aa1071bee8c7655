"""Teardown sheets that are planned with a count for each step, and those counts as units again."""
