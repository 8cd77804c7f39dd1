"""Questions that take many runs: sizing and sweeps."""
