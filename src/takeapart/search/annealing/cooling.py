"""How far an annealing has come."""

from collections.abc import Iterator

from takeapart.clock import Clock


def cooling(rounds: int, clock: Clock) -> Iterator[float]:
    """From 0 to 1, by the rounds. If the clock is ahead of them it leads, so that a short search ends cold too."""
    seconds = clock.left
    for turn in range(rounds):
        left = clock.left
        yield (share := max(turn / (rounds - 1), 0.0 if left >= seconds > 0 else 1 - left / (seconds or 1)))
        if share == 1:
            return
