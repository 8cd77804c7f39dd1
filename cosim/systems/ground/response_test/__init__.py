"""`fit`: the ground and the borehole from a thermal response test."""
