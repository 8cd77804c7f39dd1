"""Build co-simulation FMUs that need no Python. Used through `cosim.export`."""
