"""A component that is a plain class of the user's, called once in each control period."""

import inspect
from pathlib import Path
from typing import Any

from pydantic import Field, PrivateAttr

from cosim.errors import suggest
from cosim.loading.user_code import run_file
from cosim.master.graph import Sampled
from cosim.study.schema import Names
from fmu.slave.contract import SettingError, Settings, Slave


class Controller(Settings):
    """`options` are the component's other settings, with which the class is called."""

    period: int = Field(ge=1)
    controls: Names
    observe: list[str] = []
    options: dict[str, Any] = {}

    _kind: type = PrivateAttr()
    _path: Path = PrivateAttr()

    def bind(self, kind: type, path: Path) -> None:
        """Take the class, and check that it can be made with these options."""
        self._kind, self._path = kind, path
        signature = inspect.signature(kind)
        try:
            signature.bind(**self.options)
        except TypeError as error:
            unknown = next((name for name in self.options if name not in signature.parameters), None)
            if unknown:
                problem = (
                    f"is not a setting.{suggest(unknown, [*signature.parameters, 'period', 'controls', 'observe'])}"
                )
                raise SettingError(unknown, problem) from None
            raise SettingError("type", f"{kind.__name__} is {error}.") from None

    def plan(self, name: str) -> Sampled:
        """Return it as the master takes it."""
        return Sampled(name, self._kind, str(self._path.resolve()), self.options, self.period, self.controls)


def controller_class(path: Path, name: str) -> type | None:
    """Return the class of this name in a user's file, if it is no slave and has a method `control`."""
    found = vars(run_file(path)).get(name)
    return found if isinstance(found, type) and not issubclass(found, Slave) and hasattr(found, "control") else None
