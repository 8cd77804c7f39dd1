"""Change our copy of a model: its period, its files and its couplings, each with the points that we then exchange."""
