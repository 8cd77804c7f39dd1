"""The extension point: what a system may add to a study, and what it is given for that."""
