"""What results came to, for the terminal."""

from rich.console import Group, RenderableType

from takeapart.report.booked import Listing, booked
from takeapart.report.terminal.layout import and_more, labelled, spaced, table, text
from takeapart.results.update import Update

MOST_ROWS = 20


def update_report(update: Update) -> RenderableType:
    title, facts, listings = booked(update)
    return spaced([Group(text(title, "bold"), labelled(facts)), *map(_cut, listings)])


def _cut(listing: Listing) -> RenderableType:
    shown = listing.rows if listing.is_whole else listing.rows[:MOST_ROWS]
    more = and_more(len(listing.rows) - len(shown), "; see --movements or --json")
    return Group(table(listing.header, shown, listing.left), *more)
