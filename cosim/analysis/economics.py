"""`appraise`: the figures of an investment, with no study."""

import numpy as np

from cosim.economics.cash_flow import Appraisal, Rule, appraise_flows, growth
from cosim.errors import InputError

__all__ = ["Appraisal", "appraise"]


def appraise(
    investment: float,
    first_year_saving: float,
    years: int,
    discount_rate: float,
    escalation: float = 0.0,
    escalation_rule: Rule = "compound",
) -> Appraisal:
    """Appraise an investment at the start of year 1 against a saving at the end of each year. Rates are fractions."""
    if not np.isfinite([investment, first_year_saving, years, discount_rate, escalation]).all():
        raise InputError("appraise: every amount and rate must be a finite number.")
    if years < 1 or years != int(years):
        raise InputError(f"appraise: years must be a whole number from 1, not {years}.")
    if min(discount_rate, escalation) <= -1:
        raise InputError("appraise: discount_rate and escalation must be above -1.")
    if escalation_rule not in ("compound", "linear"):
        raise InputError(f'appraise: escalation_rule must be "compound" or "linear", not "{escalation_rule}".')
    return appraise_flows(
        investment, first_year_saving * growth(int(years), escalation, escalation_rule), discount_rate
    )
