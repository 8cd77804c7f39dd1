"""Compare our figures with other people's. Each comparison is an assertion, and a row of docs/validation.md."""

import numpy as np

KINDS = {
    "measured": "a measurement",
    "published": "a published result, from its published inputs",
    "consistent": "a published result, with inputs that had to be assumed or inferred",
    "peer": "another program",
    "exact": "a closed form, or an independent calculation of the same equations",
}


def _text(value):
    return (
        value if isinstance(value, str) else ", ".join(f"{float(f'{number:.8g}'):.12g}" for number in np.ravel(value))
    )


def _ours(value):
    return ", ".join(f"{number:.0f}" if abs(number) >= 1e4 else f"{number:.5g}" for number in np.ravel(value))


class Evidence:
    """Comparisons with one `source`, named by its authors and year. `what` names the quantity and its unit."""

    def __init__(self, record, source, kind):
        assert kind in KINDS
        self._record, self._source, self._kind = record, source, kind

    def _note(self, what, ours, theirs, **rest):
        row = {"source": self._source, "kind": self._kind, "what": what, "ours": ours, "theirs": _text(theirs)}
        self._record("evidence", row | rest)

    def close(self, what, ours, theirs, *, rel=0.0, abs=0.0):
        """Assert that a number, or each of a few, is within the larger of two tolerances of theirs."""
        found, wanted = np.broadcast_arrays(np.asarray(ours, float), np.asarray(theirs, float))
        assert found.size
        assert (np.abs(found - wanted) <= np.maximum(rel * np.abs(wanted), abs)).all(), f"{what}: {ours} / {theirs}"
        tolerances = [f"{100 * rel:g} %" if rel else "", f"{abs:g}" if abs else ""]
        self._note(what, _ours(found), theirs, tolerance=" or ".join(filter(None, tolerances)) or "exact")

    def within(self, what, ours, low=-np.inf, high=np.inf, theirs=""):
        """Assert that a number, or each of a few, lies in a range."""
        assert np.size(ours)
        assert ((low <= np.asarray(ours)) & (np.asarray(ours) <= high)).all(), f"{what}: {ours}, not {low} to {high}"
        span = (
            f"at most {high:g}" if low == -np.inf else f"at least {low:g}" if high == np.inf else f"{low:g} to {high:g}"
        )
        self._note(what, _ours(ours), theirs, tolerance=span)

    def missed(self, what, ours, theirs, reason):
        """Record a published figure that we compute but do not reach. It asserts nothing, so use it beside checks."""
        self._note(what, _ours(ours), theirs, reason=reason)
