"""Real products by name, read from the data that other packages install. No data are kept here."""
