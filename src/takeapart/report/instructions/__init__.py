"""Each batch as the bench reads it, in whole things: what to fetch, what to do, and where each part goes."""
