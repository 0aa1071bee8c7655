"""When to set up for each item, over many periods. Start at `schedule.py`."""
