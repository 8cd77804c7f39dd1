"""One product."""

from typing import Any, NamedTuple


class Product(NamedTuple):
    """The `settings` that it gives a component of type `kind`, a `summary` for a list, and the `origin` of its data."""

    kind: str
    name: str
    settings: dict[str, Any]
    summary: str
    origin: str
