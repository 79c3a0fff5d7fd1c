"""Edmonds' primal-dual blossom algorithm on a sparse graph with even integer weights.

Every single vertex roots an alternating tree, and all trees grow at one pace as a clock runs: the duals of outer
nodes rise, and those of inner nodes fall. So after each augmentation the matching is the lightest of its size, which
also settles who stays single. A dual is stored as a line in time, and is touched only when its slope changes.

A vertex's potential is its own dual plus those of the blossoms around it. What the vertices of an outermost node have
in common is stored once, at their leader. A blossom keeps the leader of its largest child, so that wrapping and
unwrapping a huge blossom costs only what its small children cost.
"""

from typing import Any, NamedTuple

import numpy as np

from simframe.plugin import Integers
from simframe_jit import compiled
from simframe_matching.agenda import NEVER, empty_agenda, pop_earliest, schedule

OUTER, FREE, INNER = 1, 0, -1
"""A node's label is the slope of its dual."""
NONE = -1

VERTEX = np.dtype(
    [
        ("offset", np.int64),  # the potential is offset + the leader's intercept + the leader's label * time
        ("leader", np.int64),
        ("mate", np.int64),
        ("after", np.int64),  # the vertices of a node follow each other in this chain
        # The rest holds for leaders only.
        ("intercept", np.int64),
        ("label", np.int64),
        ("top", np.int64),  # the outermost node
        ("tree", np.int64),
    ]
)
# Nodes 0 to n - 1 are the vertices, and the rest are blossoms.
NODE = np.dtype(
    [
        ("intercept", np.int64),  # a blossom's dual is intercept + label * time
        ("label", np.int64),  # FREE while inside a blossom
        ("parent", np.int64),  # the blossom around it
        ("child", np.int64),  # any node on its cycle
        ("base", np.int64),  # its one vertex that is not matched within it
        ("leader", np.int64),
        ("size", np.int64),  # the number of its vertices; 0 for a blossom not in use
        ("first", np.int64),  # the ends of its chain of vertices
        ("last", np.int64),
        ("next", np.int64),  # its neighbours on its parent's cycle; `next` also chains the blossoms not in use
        ("previous", np.int64),
        ("next_from", np.int64),  # the edge to `next`
        ("next_to", np.int64),
        ("up_from", np.int64),  # the edge towards its tree's root
        ("up_to", np.int64),
        ("visited", np.int64),
    ]
)
Records = Any


class Solution(NamedTuple):
    """A matching with its duals. Each blossom is a run of the vertices as `places` orders them."""

    mates: Integers
    potentials: Integers
    places: Integers
    blossom_starts: Integers
    blossom_sizes: Integers
    blossom_duals: Integers


def solve(offsets: Integers, neighbours: Integers, weights: Integers) -> Solution:
    """The lightest of the largest matchings of a graph in CSR form. All weights of a matching add to under NEVER."""
    n_vertices = len(offsets) - 1
    numbers = np.arange(n_vertices)
    vertices, nodes = np.zeros(n_vertices, VERTEX), np.zeros(2 * n_vertices + 1, NODE)
    vertices["leader"] = vertices["top"] = vertices["tree"] = numbers
    vertices["label"], vertices["mate"] = OUTER, NONE
    nodes["parent"] = nodes["up_to"] = NONE
    nodes["next"] = np.arange(1, len(nodes) + 1)
    singles = nodes[:n_vertices]
    singles["base"] = singles["leader"] = singles["first"] = singles["last"] = numbers
    singles["label"], singles["size"] = OUTER, 1

    time = _run(vertices, nodes, empty_agenda(len(nodes)), offsets, neighbours, weights)
    places, blossoms = _places(vertices, nodes), nodes[nodes["size"] > 1]
    leaders = vertices[vertices["leader"]]
    potentials = vertices["offset"] + leaders["intercept"] + leaders["label"] * time
    duals = blossoms["intercept"] + blossoms["label"] * time
    return Solution(vertices["mate"], potentials, places, places[blossoms["first"]], blossoms["size"], duals)


@compiled
def _run(
    vertices: Records, nodes: Records, agenda: Integers, offsets: Integers, neighbours: Integers, weights: Integers
) -> int:
    """Handle events until at most one vertex is single or nothing more can happen, and return the time."""
    n_single, time = len(vertices), 0
    for vertex in range(len(vertices)):
        schedule(agenda, vertex, time)
    while n_single > 1:
        time, node = pop_earliest(agenda)
        if time == NEVER:
            break
        if node < len(vertices):
            edges = slice(offsets[node], offsets[node + 1])
            n_single -= 2 * _visit(vertices, nodes, agenda, time, node, neighbours[edges], weights[edges])
        elif nodes[node].label == INNER and nodes[node].intercept == time:
            _expand(vertices, nodes, agenda, time, node)
        elif nodes[node].label == INNER:
            schedule(agenda, node, nodes[node].intercept)
    return time


@compiled
def _leader(vertices: Records, vertex: int) -> Any:
    return vertices[vertices[vertex].leader]


@compiled
def _visit(
    vertices: Records, nodes: Records, agenda: Integers, time: int, vertex: int, neighbours: Integers, weights: Integers
) -> int:
    """Act on the vertex's tight edges, book it for when the next may be tight, and count the augmentations."""
    soonest, n_augmented = NEVER, 0
    for edge in range(len(neighbours)):
        neighbour = neighbours[edge]
        own, other = vertices[vertices[vertex].leader], vertices[vertices[neighbour].leader]
        closing = own.label + other.label
        if closing <= 0 or own.top == other.top:
            continue
        slack = weights[edge] - vertices[vertex].offset - own.intercept - vertices[neighbour].offset - other.intercept
        tight_at = slack >> (closing - 1)  # two outer ends close the gap twice as fast
        if tight_at > time:
            soonest = min(soonest, tight_at)
        elif closing == 1:
            outer, free = (vertex, neighbour) if own.label == OUTER else (neighbour, vertex)
            _grow(vertices, nodes, agenda, time, outer, free)
        elif own.tree == other.tree:
            _shrink(vertices, nodes, agenda, time, vertex, neighbour)
        else:
            _augment(vertices, nodes, agenda, time, vertex, neighbour)
            n_augmented += 1
    schedule(agenda, vertex, soonest)
    return n_augmented


@compiled
def _relabel(vertices: Records, nodes: Records, agenda: Integers, time: int, node: int, label: int, tree: int) -> None:
    """Give an outermost node this label from now on."""
    own = nodes[node]
    leader = vertices[own.leader]
    if label > leader.label:  # its edges may now be tight sooner than was booked
        vertex = own.first
        for _ in range(own.size):
            schedule(agenda, vertex, time)
            vertex = vertices[vertex].after
    own.intercept += (own.label - label) * time
    leader.intercept += (leader.label - label) * time
    own.label, leader.label, leader.top, leader.tree = label, label, node, tree
    if label == INNER and node >= len(vertices):
        schedule(agenda, node, own.intercept)


@compiled
def _follow(vertices: Records, node: Any, leader: int) -> None:
    """Move the node's vertices to a leader with the same label as their present one, keeping their potentials."""
    vertex = node.first
    if vertices[vertex].leader != leader:
        change = _leader(vertices, vertex).intercept - vertices[leader].intercept
        for _ in range(node.size):
            vertices[vertex].offset += change
            vertices[vertex].leader = leader
            vertex = vertices[vertex].after


@compiled
def _hang(vertices: Records, nodes: Records, agenda: Integers, time: int, above: int, vertex: int, node: int) -> None:
    """Put the node in a tree, by the edge from its `vertex` to the vertex `above`."""
    nodes[node].up_from, nodes[node].up_to = vertex, above
    _relabel(vertices, nodes, agenda, time, node, -_leader(vertices, above).label, _leader(vertices, above).tree)


@compiled
def _grow(vertices: Records, nodes: Records, agenda: Integers, time: int, outer: int, free: int) -> None:
    """Add a free node and its mate to a tree."""
    node = _leader(vertices, free).top
    base = nodes[node].base
    mate = vertices[base].mate
    _hang(vertices, nodes, agenda, time, outer, free, node)
    _hang(vertices, nodes, agenda, time, base, mate, _leader(vertices, mate).top)


@compiled
def _above(vertices: Records, nodes: Records, node: int) -> int:
    return NONE if nodes[node].up_to == NONE else _leader(vertices, nodes[node].up_to).top


@compiled
def _common_ancestor(vertices: Records, nodes: Records, first: int, second: int) -> int:
    """Climb from both nodes in turn, so that the work is that of the cycle and not of the tree's height."""
    node, other = first, second
    while node == NONE or not nodes[node].visited:
        if node != NONE:
            nodes[node].visited = 1
            node = _above(vertices, nodes, node)
        node, other = other, node
    for climber in (first, second):
        while climber != NONE and nodes[climber].visited:
            nodes[climber].visited = 0
            climber = _above(vertices, nodes, climber)
    return node


@compiled
def _link(nodes: Records, node: int, following: int, source: int, target: int) -> None:
    nodes[node].next, nodes[node].next_from, nodes[node].next_to = following, source, target
    nodes[following].previous = node


@compiled
def _shrink(vertices: Records, nodes: Records, agenda: Integers, time: int, source: int, target: int) -> None:
    """Make a blossom of the odd cycle that an edge closes within a tree."""
    left, right = _leader(vertices, source).top, _leader(vertices, target).top
    stem = _common_ancestor(vertices, nodes, left, right)
    _link(nodes, left, right, source, target)
    while left != stem:
        above = _above(vertices, nodes, left)
        _link(nodes, above, left, nodes[left].up_to, nodes[left].up_from)
        left = above
    while right != stem:
        above = _above(vertices, nodes, right)
        _link(nodes, right, above, nodes[right].up_from, nodes[right].up_to)
        right = above

    _wrap(vertices, nodes, agenda, time, stem)


@compiled
def _wrap(vertices: Records, nodes: Records, agenda: Integers, time: int, stem: int) -> None:
    """Put a new outer blossom around the cycle of nodes from `stem`, in the place of `stem` in its tree."""
    unused = nodes[len(vertices)]  # never a blossom itself: it heads the chain of those not in use
    number = unused.next
    blossom, tree = nodes[number], vertices[nodes[stem].leader].tree
    unused.next = blossom.next
    blossom.base, blossom.up_from, blossom.up_to = nodes[stem].base, nodes[stem].up_from, nodes[stem].up_to
    blossom.child, blossom.first, blossom.intercept = stem, nodes[stem].first, 0

    child, largest = stem, 0
    while nodes[child].parent == NONE:
        _relabel(vertices, nodes, agenda, time, child, OUTER, tree)
        own = nodes[child]
        own.intercept += time
        own.label, own.parent = FREE, number
        if own.size > largest:
            blossom.leader, largest = own.leader, own.size
        child = own.next
    while child != stem or not blossom.size:
        own = nodes[child]
        _follow(vertices, own, blossom.leader)
        if blossom.size:
            vertices[blossom.last].after = own.first
        blossom.last = own.last
        blossom.size += own.size
        child = own.next
    _relabel(vertices, nodes, agenda, time, number, OUTER, tree)


@compiled
def _unwrap(vertices: Records, nodes: Records, number: int) -> None:
    """Give each child of an inner blossom its own leader again."""
    unused, blossom = nodes[len(vertices)], nodes[number]
    child = blossom.child
    while True:
        own = nodes[child]
        leader = vertices[own.leader]
        leader.intercept, leader.label, leader.top = vertices[blossom.leader].intercept, INNER, child
        _follow(vertices, own, own.leader)
        child = own.next
        if child == blossom.child:
            break
    blossom.size, blossom.label, blossom.next = 0, FREE, unused.next
    unused.next = number


@compiled
def _expand(vertices: Records, nodes: Records, agenda: Integers, time: int, number: int) -> None:
    """Open an inner blossom whose dual is 0. The even way from its entry to its base stays in the tree."""
    blossom = nodes[number]
    above, vertex = blossom.up_to, blossom.up_from
    _unwrap(vertices, nodes, number)
    entry, stem = _leader(vertices, vertex).top, _leader(vertices, blossom.base).top
    forwards, child = True, entry
    while child != stem:
        forwards, child = not forwards, nodes[child].next

    child = entry
    while True:
        nodes[child].parent = NONE
        _hang(vertices, nodes, agenda, time, above, vertex, child)
        if child == stem:
            break
        if forwards:
            link = nodes[child]
            above, vertex, child = link.next_from, link.next_to, link.next
        else:
            child = nodes[child].previous
            above, vertex = nodes[child].next_to, nodes[child].next_from

    child = nodes[stem if forwards else entry].next
    while nodes[child].parent == number:
        nodes[child].parent = NONE
        _relabel(vertices, nodes, agenda, time, child, FREE, NONE)
        child = nodes[child].next


@compiled
def _rebase(vertices: Records, nodes: Records, node: int, vertex: int) -> None:
    """Match the node's vertices among themselves so that `vertex` is the one left over."""
    tasks = [(node, vertex)]
    while tasks:
        outermost, base = tasks.pop()
        stem = base
        while stem != outermost:
            child = nodes[stem].next
            while child != stem:
                link = nodes[child]
                if vertices[link.next_from].mate != link.next_to:
                    vertices[link.next_from].mate, vertices[link.next_to].mate = link.next_to, link.next_from
                    tasks.append((child, link.next_from))
                    tasks.append((link.next, link.next_to))
                child = nodes[link.next].next
            stem = nodes[stem].parent
            nodes[stem].base = base


@compiled
def _augment(vertices: Records, nodes: Records, agenda: Integers, time: int, source: int, target: int) -> None:
    """Flip the path between two roots through this edge, and dissolve both trees."""
    for vertex, mate in ((source, target), (target, source)):
        while True:
            outer = _leader(vertices, vertex).top
            _rebase(vertices, nodes, outer, vertex)
            vertices[vertex].mate = mate
            inner = _above(vertices, nodes, outer)
            if inner == NONE:
                break
            vertex, mate = nodes[inner].up_to, nodes[inner].up_from
            _rebase(vertices, nodes, inner, mate)
            vertices[mate].mate = vertex
    first, second = _leader(vertices, source).tree, _leader(vertices, target).tree
    for vertex in range(len(vertices)):
        own = vertices[vertex]
        if (own.tree == first or own.tree == second) and own.leader == vertex:
            _relabel(vertices, nodes, agenda, time, own.top, FREE, NONE)


@compiled
def _places(vertices: Records, nodes: Records) -> Integers:
    """Each vertex's position in an order that keeps every blossom together."""
    places, place = np.empty(len(vertices), np.int64), 0
    for node in nodes:
        if node.parent == NONE:
            vertex = node.first
            for _ in range(node.size):
                places[vertex], place, vertex = place, place + 1, vertices[vertex].after
    return places
