"""Compiled: the sums over pairs of boreholes, and the integrals along them.

A point source warms the ground at a distance r by exp(-y r) / r, where y depends on the Laplace variable alone. So
each integral is kept as the weights of a few fixed distances, and serves every y. Those distances are `nearest` times
the powers of exp(`step`). Arrays are passed by their addresses.
"""

import math

from fmu.slave.contract import Array
from fmu.slave.pointers import table_at

_GAUSS = ((0.5 - math.sqrt(0.15), 5 / 18), (0.5, 8 / 18), (0.5 + math.sqrt(0.15), 5 / 18))


def _cubic(distance: float, nearest: float, step: float) -> tuple[int, tuple[float, float, float, float]]:
    """Return the first of the four fixed distances around one, and their weights in an interpolation."""
    position = math.log(distance / nearest) / step
    below = max(int(position), 1)
    t = position - below
    outer, inner = t * (t - 1) / 6, (t + 1) * (t - 2) / 2
    return below - 1, (-outer * (t - 2), inner * (t - 1), -inner * t, outer * (t + 1))


def _panel(distance: float, drift: float) -> float:
    """Return the length over which three Gauss points will do, at a distance from the source. A plume is narrow."""
    return 0.5 * distance / math.sqrt(1 + 0.25 * drift * distance)


def crowding(count: int, places_at: int, reaches_at: int, heats_at: int, warming_at: int) -> None:
    """Add the steady warming of each borehole by all others, for three patterns of heat that each have a reach."""
    places, reaches = table_at(places_at, count, 2), table_at(reaches_at, 1, 3)[0]
    heats, warming = table_at(heats_at, count, 3), table_at(warming_at, count, 3)
    for first in range(count):
        for second in range(first):
            closeness = 1 / ((places[first, 0] - places[second, 0]) ** 2 + (places[first, 1] - places[second, 1]) ** 2)
            for pattern in range(3):
                effect = 0.5 * math.log(1 + reaches[pattern] ** 2 * closeness)
                warming[first, pattern] += effect * heats[second, pattern]
                warming[second, pattern] += effect * heats[first, pattern]


def by_distance(
    receivers: int, receivers_at: int, sources: int, sources_at: int, shapes: int, shapes_at: int,
    nodes: int, nearest: float, step: float, drift_x: float, drift_y: float, sums_at: int,
) -> None:  # fmt: skip
    """Add up the sources' shapes of heat for each receiver, by their distance from it. It leaves itself out."""
    receiving, sending = table_at(receivers_at, receivers, 2), table_at(sources_at, sources, 2)
    heats, sums = table_at(shapes_at, sources, shapes), table_at(sums_at, receivers * nodes, shapes)
    drift = math.sqrt(drift_x**2 + drift_y**2)
    for receiver in range(receivers):
        for source in range(sources):
            east, north = receiving[receiver, 0] - sending[source, 0], receiving[receiver, 1] - sending[source, 1]
            distance = math.sqrt(east**2 + north**2)
            if distance == 0:
                continue
            carried = math.exp(drift_x * east + drift_y * north - drift * distance) if drift else 1.0
            first, weights = _cubic(distance, nearest, step)
            for node in range(4):
                row, weight = sums[receiver * nodes + first + node], carried * weights[node]
                for shape in range(shapes):
                    row[shape] += weight * heats[source, shape]


def along_parallels(
    gaps: int, gaps_at: int, spans: int, spans_at: int, nodes: int, nearest: float, step: float, drift: float,
    weights_at: int,
) -> None:  # fmt: skip
    """Give the integral of (z - u) exp(-y r) / r over u from 0 to z, for each gap between two lines and each span z.

    The spans must rise.
    """
    gap, span = table_at(gaps_at, 1, gaps)[0], table_at(spans_at, 1, spans)[0]
    table = table_at(weights_at, gaps * spans + 2, nodes)
    plain, moment = table[gaps * spans], table[gaps * spans + 1]
    for line in range(gaps):
        for node in range(nodes):
            plain[node] = moment[node] = 0.0
        done = 0.0
        for index in range(spans):
            while done < span[index]:
                width = min(_panel(math.sqrt(gap[line] ** 2 + done**2), drift), span[index] - done)
                for share, weight in _GAUSS:
                    along = done + share * width
                    distance = math.sqrt(gap[line] ** 2 + along**2)
                    carried = math.exp(drift * (gap[line] - distance)) if drift else 1.0
                    first, weights = _cubic(distance, nearest, step)
                    for node in range(4):
                        part = weights[node] * weight * width * carried / distance
                        plain[first + node] += part
                        moment[first + node] += part * along
                done += width
            for node in range(nodes):
                table[line * spans + index, node] = span[index] * plain[node] - moment[node]


def between_lines(
    receiver_at: int, sources: int, sources_at: int, segments: int, edges_at: int,
    nodes: int, nearest: float, step: float, drift_x: float, drift_y: float, weights_at: int,
) -> None:  # fmt: skip
    """Add the integral of exp(-y r) / r along each segment of one line and each segment of each of some others.

    A line is its top, its direction, its length, and its radius if it is the receiver itself or that one's mirror
    image.
    """
    receiver, sending = table_at(receiver_at, 1, 8)[0], table_at(sources_at, sources, 8)
    edges = table_at(edges_at, 1, segments + 1)[0]
    drift = math.sqrt(drift_x**2 + drift_y**2)
    for source in range(sources):
        line = sending[source]
        cosine = receiver[3] * line[3] + receiver[4] * line[4] + receiver[5] * line[5]
        sine = math.sqrt(max(1 - cosine**2, 1e-12))
        for segment in range(segments):
            sums = table_at(weights_at + 8 * (source * segments + segment) * segments * nodes, segments, nodes)
            done, end = edges[segment] * receiver[6], edges[segment + 1] * receiver[6]
            while done < end:
                # What a line does to a point changes quickly only near its edges, and where the two draw together.
                foot, gap_squared, _ = _seen_from(receiver, done, line, drift_x, drift_y)
                scale = math.sqrt(gap_squared) / sine
                for edge in range(segments + 1):
                    scale = min(scale, math.sqrt(gap_squared + (edges[edge] * line[6] - foot) ** 2))
                width = min(1.5 * _panel(max(scale, nearest), drift), end - done)
                for share, weight in _GAUSS:
                    seen = _seen_from(receiver, done + share * width, line, drift_x, drift_y)
                    _add_line(sums, weight * width, seen, line, edges, nearest, step, drift_x, drift_y)
                done += width


def _seen_from(
    receiver: Array, along: float, line: Array, drift_x: float, drift_y: float
) -> tuple[float, float, float]:
    """Return where on a line a point of the receiver is nearest, its squared gap, and how far downstream it is."""
    east = receiver[0] + along * receiver[3] - line[0]
    north = receiver[1] + along * receiver[4] - line[1]
    down = receiver[2] + along * receiver[5] - line[2]
    foot = east * line[3] + north * line[4] + down * line[5]
    gap_squared = max(east**2 + north**2 + down**2 - foot**2, 0.0) + line[7] ** 2
    return foot, gap_squared, drift_x * east + drift_y * north


def _add_line(
    sums: Array, factor: float, seen: tuple[float, float, float], line: Array, edges: Array,
    nearest: float, step: float, drift_x: float, drift_y: float,
) -> None:  # fmt: skip
    """Add what each segment of a line does to one point."""
    foot, gap_squared, downstream = seen
    drift, drift_along = math.sqrt(drift_x**2 + drift_y**2), drift_x * line[3] + drift_y * line[4]
    for segment in range(len(edges) - 1):
        done, end = edges[segment] * line[6], edges[segment + 1] * line[6]
        while done < end:
            width = min(_panel(math.sqrt(gap_squared + (done - foot) ** 2), drift), end - done)
            for share, weight in _GAUSS:
                along = done + share * width
                distance = math.sqrt(gap_squared + (along - foot) ** 2)
                carried = math.exp(downstream - drift_along * along - drift * (distance - line[7])) if drift else 1.0
                first, weights = _cubic(distance, nearest, step)
                for node in range(4):
                    sums[segment, first + node] += weights[node] * (factor * weight * width * carried / distance)
            done += width
