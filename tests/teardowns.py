"""A greedy teardown of a joints product, in which the ledger judges every split. It shares no code with the reader."""

from collections import defaultdict

from takeapart.errors import PlanError
from takeapart.ledger.bench import _undone


def left_whole(assembly):
    """The pieces of several parts for which it found no split."""
    blockers, joined = defaultdict(lambda: defaultdict(set)), defaultdict(set)
    for block in assembly.blocks:
        blockers[block.axis, "+"][block.part].add(block.blocker)
        blockers[block.axis, "-"][block.blocker].add(block.part)
    for a, b in (joint.ends for joint in assembly.joints):
        joined[a].add(b)
        joined[b].add(a)

    def reach(start, links, piece):
        found, fresh = set(start), set(start)
        while fresh:
            fresh = set().union(*(links[part] for part in fresh)) & piece - found
            found |= fresh
        return frozenset(found)

    def halves(piece):
        for links in list(blockers.values()) or [defaultdict(set)]:
            for part in sorted(piece, key=lambda part: len(links[part] & piece)):
                off = reach([part], links, piece)
                yield off
                if rest := piece - off:
                    yield reach(piece - reach([min(rest)], joined, rest), links, piece)

    def is_split(off, rest):
        if not rest or any(reach([min(half)], joined, half) != half for half in (off, rest)):
            return False
        try:
            _undone(assembly, off, rest, "")
        except PlanError:
            return False
        return True

    waiting, left = [frozenset(range(len(assembly.parts)))], []
    while waiting:
        if len(piece := waiting.pop()) > 1:
            if off := next((off for off in halves(piece) if is_split(off, piece - off)), None):
                waiting += [off, piece - off]
            else:
                left.append({assembly.parts[part] for part in piece})
    return left
