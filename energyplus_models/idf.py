"""A model in memory, of the engine's version: look objects up, change them, and write it out."""

from collections.abc import Iterable, Mapping

from energyplus_models.errors import UnknownNameError
from energyplus_models.objects import Object, new_object, same
from energyplus_models.opening import open_model
from energyplus_models.schema import definitions


class Model:
    """`name` is what messages call it, and `version` is that of the user's file, if that states one.

    `notes` and `warnings` gather what the user should hear about opening and editing it.
    """

    def __init__(self, text: str, name: str) -> None:
        opened = open_model(text, name)
        self.name, self.version = name, str(opened.version) if opened.version else None
        self.notes, self.warnings = list(opened.notes), list(opened.warnings)
        self._by_kind: dict[str, list[Object]] = {}
        for item in opened.objects:
            self._by_kind.setdefault(item.kind.upper(), []).append(item)

    def objects(self, *kinds: str) -> list[Object]:
        """Return the objects of these types."""
        known = definitions()
        return [item for kind in kinds for item in self._by_kind.get(known[kind.upper()].kind.upper(), ())]

    def family(self, *prefixes: str) -> list[Object]:
        """Return the objects whose types begin with one of `prefixes`."""
        beginnings = tuple(prefix.upper() for prefix in prefixes)
        return [item for kind, items in self._by_kind.items() if kind.startswith(beginnings) for item in items]

    def find(self, kind: str, name: str) -> Object | None:
        """Return the object of this type and name, if there is one."""
        return next((item for item in self._by_kind.get(kind.upper(), ()) if same(item.name, name)), None)

    def need(self, kind: str, name: str, user: Object) -> Object:
        """Return the object that `user` refers to."""
        if (found := self.find(kind, name)) is None:
            message = f'{self.name}: {user} refers to a {kind} "{name}", which is not there.'
            raise UnknownNameError(message, name, [item.name for item in self.family(kind)])
        return found

    def add(self, kind: str, groups: Iterable[Mapping[str, object]] = (), /, **fields: object) -> Object:
        """Add an object with these fields and repeated groups of fields, and return it."""
        item = new_object(kind, groups, **fields)
        self._by_kind.setdefault(kind.upper(), []).append(item)
        return item

    def constant_schedule(self, value: float) -> str:
        """Return the name of a schedule that always has this value."""
        name = f"geocosim always {value:g}"
        if not self.find("Schedule:Constant", name):
            self.add("ScheduleTypeLimits", name=name)
            self.add("Schedule:Constant", name=name, schedule_type_limits_name=name, hourly_value=value)
        return name

    def remove(self, item: Object) -> None:
        """Remove an object."""
        self._by_kind[item.kind.upper()].remove(item)

    def text(self) -> str:
        """Return the model as IDF text."""
        return "".join(item.text() for item in self.family(""))
