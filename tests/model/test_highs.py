"""takeapart shares HiGHS with the program that calls it."""

import subprocess
import sys

import pytest
from problems import CASES

HOST = """
import sys, highspy, takeapart

def own_solve():
    highs = highspy.Highs()
    highs.silent()
    highs.setOptionValue("threads", 3)
    highs.maximize(highs.addIntegral(0, 2.5))
    print(highs.getObjectiveValue())

for turn in sys.argv[2]:
    own_solve() if turn == "h" else print(takeapart.solve(takeapart.read(sys.argv[1])).net_cost)
"""


@pytest.mark.parametrize("turns", ["tht", "hth"])
def test_a_host_may_use_its_own_number_of_threads(turns):
    run = subprocess.run([sys.executable, "-c", HOST, CASES / "cap-and-stick", turns], capture_output=True, text=True)
    assert run.stdout.split() == [{"h": "2.0", "t": "17.0"}[turn] for turn in turns]
