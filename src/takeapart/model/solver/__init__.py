"""A program as plain arrays, and the solver that takes it. Nothing here knows an item or an order."""
