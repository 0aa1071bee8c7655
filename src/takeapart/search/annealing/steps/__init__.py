"""Whole step counts for many teardown sheets, by simulated annealing. Start at `schedule.py`."""
