"""Sheets as the page holds them: their cells, how they are understood, their faults, and saving them."""
