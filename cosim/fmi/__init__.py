"""Other people's FMUs, read and stepped as slaves."""
