"""Which outlets feed each inlet, whatever flows in the pipes."""

from collections.abc import Callable, Iterable, Mapping, Sequence
from typing import Any, NoReturn, TypeAlias

from cosim.errors import suggest
from fmu.slave import SettingError, Stream

Passage: TypeAlias = tuple[str, Stream]
"""A stream of the component with this name."""


class Pipes:
    """The pipes of one `medium`. `streams` has every component, and `keys` the table of each that has inputs."""

    def __init__(self, medium: str, streams: Mapping[str, Sequence[Stream]], keys: Mapping[str, str]) -> None:
        self._medium, self._streams, self._keys = medium, streams, keys
        self.upstream: dict[Passage, list[Passage]] = {}

    def refuse(self, name: str, key: str, problem: str) -> NoReturn:
        """Refuse one of a component's inputs."""
        raise SettingError(f"{self._keys[name]}.inputs.{key}", problem)

    def split(self, name: str, key: str, value: Any, wanted: str) -> tuple[str, str]:
        """Return the component that an input names, and the output or the outlet of it."""
        if not isinstance(value, str):
            self.refuse(name, key, f"should be {wanted}, not {value}.")
        owner, _, output = value.partition(".")
        if owner == "weather" and owner not in self._streams:
            self.refuse(name, key, "the study has no weather. Set study.weather to an EPW file.")
        if owner not in self._streams:
            self.refuse(name, key, f'there is no component "{owner}".{suggest(owner, self._streams)}')
        return owner, output

    def lay(self, passage: Passage, outlets: Iterable[Any], carried: Iterable[str], given: Iterable[str]) -> None:
        """Feed an inlet from these outlets. The inputs that the pipe `carried` must not be `given` as well."""
        name, stream = passage
        for twice in sorted(set(carried).intersection(given)):
            self.refuse(name, stream.inlet, f"sets `{twice}` too. Remove one of them.")
        self.upstream[passage] = [self._outlet(name, stream.inlet, outlet) for outlet in outlets]

    def _outlet(self, name: str, key: str, value: Any) -> Passage:
        owner, port = self.split(name, key, value, f'a {self._medium} outlet, as in "component.outlet"')
        ports = {stream.outlet: stream for stream in self._streams[owner]}
        if port not in ports:
            advice = suggest(port, ports) or f" It has none; give `{key}_temperature` and the flow instead."
            self.refuse(name, key, f'{owner} has no {self._medium} outlet "{port}".{advice}')
        return owner, ports[port]

    def check_branches(self, sets_flow: Callable[[Passage], bool], remedy: str) -> None:
        """Refuse a flow that would be counted twice."""
        for (name, stream), upstream in self.upstream.items():
            for owner, outlet in upstream:
                takers = sum(others.count((owner, outlet)) for others in self.upstream.values())
                if takers > 1 and not sets_flow((name, stream)):
                    self.refuse(name, stream.inlet, f"{owner}.{outlet.outlet} feeds {takers} inlets. {remedy}")
