"""The arithmetic of an investment: block prices, escalation, and the figures of a cash flow."""

from collections.abc import Sequence
from typing import Literal, NamedTuple, TypeAlias

import numpy as np
from numpy.typing import ArrayLike

from cosim.study.analyses import Block, Item
from fmu.slave.contract import Array

Rule: TypeAlias = Literal["compound", "linear"]


class Appraisal(NamedTuple):
    """`irr` is a fraction, and paybacks are in years. Each of those is None where there is none."""

    npv: float
    irr: float | None
    payback: float | None
    discounted_payback: float | None


def growth(years: int, rate: float, rule: Rule) -> Array:
    """Return each year's price over the first year's."""
    passed = np.arange(years, dtype=float)
    return (1 + rate) ** passed if rule == "compound" else 1 + rate * passed


def present_values(savings: Array, discount_rate: float) -> Array:
    """Return what the saving at the end of each year is worth at the start of the first."""
    return savings / (1 + discount_rate) ** np.arange(1, len(savings) + 1)


def appraise_flows(investment: float, savings: Array, discount_rate: float) -> Appraisal:
    """Appraise an investment against the saving of each year."""
    discounted = present_values(savings, discount_rate)
    npv = float(discounted.sum() - investment)
    return Appraisal(npv, _irr(investment, savings), _payback(investment, savings), _payback(investment, discounted))


def _payback(investment: float, savings: Array) -> float | None:
    """Return when the running total last rises through zero."""
    totals = np.cumsum([-investment, *savings])
    if totals[-1] < 0:
        return None
    behind = np.flatnonzero(totals < 0)
    return float(behind[-1] - totals[behind[-1]] / savings[behind[-1]]) if len(behind) else 0.0


def _irr(investment: float, savings: Array) -> float | None:
    """Return the rate at which the NPV falls through zero; if it does so more than once, the one nearest zero."""
    if investment <= 0:
        return None

    def pays(rate: float) -> bool:
        return bool(present_values(savings, rate).sum() >= investment)

    rates = np.geomspace(0.05, 1e6, 600) - 1
    with np.errstate(over="ignore", divide="ignore", invalid="ignore"):
        paying = np.array([pays(rate) for rate in rates])
    crossings = np.flatnonzero(paying[:-1] & ~paying[1:])
    if not len(crossings):
        return None
    low, high = rates[crossings[np.abs(rates[crossings]).argmin()] :][:2]
    for _ in range(60):
        low, high = ((low + high) / 2, high) if pays((low + high) / 2) else (low, (low + high) / 2)
    return float(low)


def block_cost(amounts: ArrayLike, blocks: Sequence[Block]) -> Array:
    """Return the cost of each amount, with the part of it that falls in each block at that block's price."""
    amounts, start = np.asarray(amounts, float), 0.0
    cost = np.zeros_like(amounts)
    for block in blocks:
        end = block.up_to or np.inf
        cost += block.price * (amounts.clip(start, end) - start)
        start = end
    return cost


def renewals(item: Item, years: int) -> Array:
    """Return 1 for each year at whose end an item is bought again. That is never the last."""
    passed = np.arange(1, years + 1)
    return np.asarray((passed % (item.life or years) == 0) & (passed < years), float)
