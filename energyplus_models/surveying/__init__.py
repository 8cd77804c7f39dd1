"""Find what a model holds: its loops, zones and equipment, and what is known of each kind. Nothing here changes it."""
