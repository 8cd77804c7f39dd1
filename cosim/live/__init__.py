"""A study that the caller steps: `cosim.start`."""
