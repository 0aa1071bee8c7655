import signal

import pytest
from hypothesis import HealthCheck, settings

settings.register_profile(
    "seeded", derandomize=True, database=None, deadline=None, suppress_health_check=list(HealthCheck)
)
settings.register_profile("long", settings.get_profile("seeded"), derandomize=False, max_examples=5000)
settings.load_profile("seeded")

# A run started in the background inherits an ignored Ctrl-C, which the tests of stopping need.
signal.signal(signal.SIGINT, signal.default_int_handler)

ENGINES = {
    "whole": {},
    "priced": {"search.relaxation.SMALL_GRAPH": 0, "search.stages.SMALL_PROGRAM": 0},
    "first-order": {
        "search.relaxation.LARGE_PROGRAM": 0,
        "search.stages.SMALL_PROGRAM": 0,
        "search.stages.LARGEST_BOX": 0,
    },
    "annealed": {
        "search.annealing.choice.MANY_STEPS": 1,
        "search.annealing.choice.MANY_SETUPS": 1,
        "search.annealing.lots.schedule.ROUNDS": 20,
        "search.stages.SMALL_PROGRAM": 0,
        "search.stages.Search._round": lambda search: None,
    },
    "unlisted": {"graph.cache.worth_listing": lambda parts: -1},
    "wide": {"model.precision.WIDEST_MONEY": 0},
}


@pytest.fixture(params=ENGINES)
def engine(request, monkeypatch):
    """Small problems are solved whole, so the other runs send them the ways that large ones go."""
    for name, value in (ENGINES[request.param] | {"explain.worth.SOLVING_AGAIN": 0}).items():
        monkeypatch.setattr(f"takeapart.{name}", value)
