"""`export`: a component or a whole plant, turned into an FMU."""
