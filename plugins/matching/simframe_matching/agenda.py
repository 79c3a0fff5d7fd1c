"""A priority queue with one time for each node, kept as a tournament tree.

Row 1 holds the earliest (time, node), rows 2i and 2i + 1 compete for row i, and the second half holds the nodes.
"""

import numpy as np

from simframe.plugin import Integers
from simframe_jit import compiled

NEVER = 2**60


def empty_agenda(n_nodes: int) -> Integers:
    return np.full((2 << n_nodes.bit_length(), 2), NEVER, np.int64)


@compiled
def schedule(agenda: Integers, node: int, time: int) -> None:
    """Have the node come up at this time, unless it comes up sooner already."""
    place = len(agenda) // 2 + node
    while place and time < agenda[place, 0]:
        agenda[place, 0], agenda[place, 1] = time, node
        place //= 2


@compiled
def pop_earliest(agenda: Integers) -> tuple[int, int]:
    time, node = agenda[1, 0], agenda[1, 1]
    if time < NEVER:
        place = len(agenda) // 2 + node
        agenda[place, 0] = NEVER
        while place > 1:
            winner = place if agenda[place, 0] < agenda[place ^ 1, 0] else place ^ 1
            place //= 2
            agenda[place, 0], agenda[place, 1] = agenda[winner, 0], agenda[winner, 1]
    return time, node
