"""Compiled: step the slaves of one group, and iterate them if they form a loop.

A loop is solved for its torn outputs, x = g(x), by Gauss-Seidel passes. Plain passes crawl where a short borefield
meets a high flow, so they are accelerated by Broyden's method. Limits put kinks into g, on which that method alone
would cycle, so a move is kept only if it lowers the residual, and the next one is at most half as long if it does not.
From then on, a move may be twice as long as the last one that was kept.
"""

import math

import numpy as np

from cosim.master.records import LINK, NODE, WORK_VECTORS
from fmu.slave.contract import Array, Record
from fmu.slave.entry import NOT_FINITE
from fmu.slave.pointers import array_at, call_int, table_at

MOST_PASSES = 200
_BOLD_PASSES = 10
_MOST_REJECTIONS = 30
_ATTEMPTS, _LINE_PASSES = 4, 40


def sweep(master: Record, group: Record, dt: float, again: bool) -> bool:
    """Step each slave of a group once from its accepted state. Return False if one fails.

    `again` is for a later pass of the same try, in which a slave whose inputs have not changed keeps its result.
    """
    values = array_at(master.values, np.float64)
    saved = array_at(master.saved, np.float64)
    nodes = array_at(master.nodes, NODE)
    links = array_at(master.links, LINK)
    for index in range(group.first_node, group.end_node):
        node = nodes[index]
        changed = not again or node.is_torn != 0 or node.status < 0
        for link in range(np.uint64(node.first_link), np.uint64(node.end_link)):
            value, target = values[np.uint64(links[link].source)], np.uint64(links[link].target)
            changed |= values[target] != value
            values[target] = value
        if not changed:
            continue
        for slot in range(np.uint64(node.first_state), np.uint64(node.end_state if node.tried else 0)):
            values[slot] = saved[slot]
        node.tried = 1
        status = call_int(node.step, (node.parameters, node.state, node.inputs, node.outputs, dt))
        finite = True
        for slot in range(np.uint64(node.first_output), np.uint64(node.end_output)):
            finite &= abs(values[slot]) < math.inf
        node.status = status if status < 0 or finite else NOT_FINITE
        if node.status < 0:
            master.failed_node, master.failed_status = index, node.status
            return False
    return True


def _residual(
    master: Record, group: Record, guess: Array, scale: Array, residual: Array, dt: float, again: bool
) -> float:
    """Sweep from `guess`. Fill in (g(x) - x) / scale and return its square, or infinity if a slave fails."""
    values = array_at(master.values, np.float64)
    torn = array_at(master.torn + 8 * group.first_torn, np.int64)
    for i in range(len(guess)):
        values[torn[i]] = guess[i]
    if not sweep(master, group, dt, again):
        return math.inf
    square = 0.0
    for i in range(len(guess)):
        residual[i] = (values[torn[i]] - guess[i]) / scale[i]
        square += residual[i] * residual[i]
    return square


def _reset(inverse: Array) -> None:
    """Make the next move a plain pass."""
    for i in range(len(inverse)):
        for j in range(len(inverse)):
            inverse[i, j] = -1.0 if i == j else 0.0


def _learn(inverse: Array, move: Array, before: Array, after: Array) -> None:
    """Broyden's second update: make the inverse Jacobian agree with the last move and what it did to the residual."""
    square = 0.0
    for j in range(len(move)):
        square += (after[j] - before[j]) ** 2
    per_square = 1 / square if square > 0 else 0.0
    for i in range(len(move)):
        miss = move[i]
        for j in range(len(move)):
            miss -= inverse[i, j] * (after[j] - before[j])
        for j in range(len(move)):
            inverse[i, j] += miss * (after[j] - before[j]) * per_square


def iterate(master: Record, group: Record, dt: float, tolerance: float) -> bool:
    """Solve a loop, and note in the group whether it converged. Return False if a slave fails."""
    values = array_at(master.values, np.float64)
    torn = array_at(master.torn + 8 * group.first_torn, np.int64)
    size = group.end_torn - group.first_torn
    work = table_at(master.work, WORK_VECTORS + size, size)
    best, best_residual, guess, residual, scale = work[0], work[1], work[2], work[3], work[4]
    group.converged = 1

    for i in range(size):
        best[i] = values[torn[i]]
        scale[i] = max(abs(best[i]), 1.0)
    square = _residual(master, group, best, scale, best_residual, dt, False)
    if square == math.inf or square < tolerance**2:
        return square < math.inf
    if _as_before(master, group, work, dt, tolerance):
        return True
    for i in range(size):
        best[i] += best_residual[i] * scale[i]
        scale[i] = max(abs(best[i]), 1.0)
    square = _residual(master, group, best, scale, best_residual, dt, True)
    if square == math.inf or square < tolerance**2:
        return square < math.inf
    for _ in range(_ATTEMPTS):
        if _accelerate(master, group, work, square, dt, tolerance):
            return True
        square = _follow_residual(master, group, work, dt)

    # An output that jumps, but feeds nothing back, misleads the acceleration. Plain passes are not troubled by it.
    for i in range(size):
        guess[i] = best[i]
    for _ in range(MOST_PASSES):
        square = _residual(master, group, guess, scale, residual, dt, True)
        if square < tolerance**2:
            return True
        for i in range(size if square < math.inf else 0):
            guess[i] = values[torn[i]]
    group.converged = 0
    return _residual(master, group, best, scale, best_residual, dt, True) < math.inf


def _as_before(master: Record, group: Record, work: Array, dt: float, tolerance: float) -> bool:
    """Solve a loop by Broyden's method with no safeguard, from the slopes that the last step ended with.

    Most steps need no more. Give up, and leave the first guess as it was, as soon as the residual stops falling.
    """
    values, size = array_at(master.values, np.float64), group.end_torn - group.first_torn
    torn = array_at(master.torn + 8 * group.first_torn, np.int64)
    inverse = table_at(master.values + 8 * group.first_slope, size, size)
    guess, residual, scale, move, before = work[2], work[3], work[4], work[5], work[WORK_VECTORS]
    for i in range(size):
        guess[i], residual[i] = work[0, i], work[1, i]
    last_square = math.inf
    for done in range(_BOLD_PASSES):
        for i in range(size):
            total = 0.0
            for j in range(size):
                total -= inverse[i, j] * residual[j]
            # An output that is exactly 0 is passed on as that. A hair more would switch on a pump.
            is_off = values[torn[i]] == 0
            move[i], before[i] = residual[i] if is_off else total, residual[i]
            guess[i] = 0.0 if is_off else guess[i] + total * scale[i]
        square = _residual(master, group, guess, scale, residual, dt, True)
        exact = True
        for i in range(size):
            exact &= values[torn[i]] != 0 or guess[i] == 0
        if square < tolerance**2 and exact:
            return True
        if not square < last_square:
            break
        last_square = square if done else math.inf
        _learn(inverse, move, before, residual)
    _reset(inverse)
    return False


def _accelerate(master: Record, group: Record, work: Array, best_square: float, dt: float, tolerance: float) -> bool:
    """Go on from the best guess by Broyden's method. Say whether that has solved the loop."""
    best, best_residual, guess, residual, scale, move = work[0], work[1], work[2], work[3], work[4], work[5]
    inverse, size = work[WORK_VECTORS:], len(best)
    _reset(inverse)
    reach, rejections = math.inf, 0
    for _ in range(MOST_PASSES):
        length = 0.0
        for i in range(size):
            move[i] = 0.0
            for j in range(size):
                move[i] -= inverse[i, j] * best_residual[j]
            length += move[i] * move[i]
        length = math.sqrt(length)
        for i in range(size):
            move[i] *= reach / length if length > reach else 1.0
            guess[i] = best[i] + move[i] * scale[i]
        square = _residual(master, group, guess, scale, residual, dt, True)
        if square < tolerance**2:
            return True
        if square < math.inf:  # A guess that a slave cannot take is only a move too far.
            _learn(inverse, move, best_residual, residual)
        if square < best_square or (rejections == _MOST_REJECTIONS and square < math.inf):
            for i in range(size):
                best[i], best_residual[i] = guess[i], residual[i]
            best_square, rejections = square, 0
            reach = 2 * min(length, reach) if reach < math.inf else reach
        else:
            reach, rejections = min(length, reach) / 2, rejections + 1
            if rejections == _MOST_REJECTIONS:  # No way down from here: start again from one plain pass.
                _reset(inverse)
                reach = math.inf
    return False


def _follow_residual(master: Record, group: Record, work: Array, dt: float) -> float:
    """Move the best guess along its residual until that turns round, and return its square there.

    A brine that turns laminar gets colder still, so the solution can lie beyond a rise of the residual. Plain passes
    would get there too, but only in thousands.
    """
    best, best_residual, guess, residual, scale = work[0], work[1], work[2], work[3], work[4]
    near, far = 0.0, math.inf
    for _ in range(_LINE_PASSES):
        stride = (near + far) / 2 if far < math.inf else max(2 * near, 1.0)
        for i in range(len(best)):
            guess[i] = best[i] + stride * best_residual[i] * scale[i]
        along = 0.0 if _residual(master, group, guess, scale, residual, dt, True) < math.inf else -math.inf
        for i in range(len(best)):
            along += residual[i] * best_residual[i]
        near, far = (stride, far) if along > 0 else (near, stride)
    for i in range(len(best) if far < math.inf else 0):
        best[i] += near * best_residual[i] * scale[i]
    return _residual(master, group, best, scale, best_residual, dt, True)
