"""The master: it lays a plant's slaves out in tables, tries steps on a copy of the state, and accepts them."""
