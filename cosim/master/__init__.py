"""The master: it tries steps on a copy of the state, and accepts them."""
