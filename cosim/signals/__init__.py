"""Values that are known before the run: series, the weather, and sun on a plane."""
