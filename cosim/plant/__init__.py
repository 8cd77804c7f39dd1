"""From checked settings to prepared slaves and their connections."""
