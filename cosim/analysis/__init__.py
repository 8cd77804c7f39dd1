"""Questions that take more than one run: sizing, economics and sweeps."""
