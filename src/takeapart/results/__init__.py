"""From what was really done at the bench to the next tables."""
