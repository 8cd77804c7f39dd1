"""Find the file that a path in a study means."""

import os
from dataclasses import dataclass
from pathlib import Path

from cosim.errors import InputError, suggest
from energyplus_models.editing.attachments import in_any_case
from energyplus_models.installation import bundled_files


@dataclass(frozen=True)
class Finder:
    """The files of the study at `study`. `chosen` says which file each path means, as far as they have been found.

    `typed` names the overrides that the user gave, as opposed to those from the study's own variants and baselines.
    """

    study: Path
    chosen: dict[str, Path]
    typed: set[str]

    def find(self, given: str, key: str) -> Path:
        """Return the path in the setting `key`. An override is also looked for from the current folder."""
        if (choice := f"{key} = {given}") in self.chosen:
            return self.chosen[choice]
        candidates = [self.study.parent / os.path.expanduser(given)]  # noqa: PTH111  Path's fails on ~$draft.xlsx.
        if any(f"{key}.".startswith(f"{overridden}.") for overridden in self.typed):
            candidates.insert(0, Path(given).absolute())
        bundled = bundled_files("weather") if key == "study.weather" else {}
        candidates += [bundled[given]] if given in bundled else []
        candidates += _as_on_windows(self.study.parent, given)
        path = next(filter(os.path.isfile, candidates), None)  # Path's own test fails on a name that is too long.
        if path is None:
            beside = [other.name for candidate in candidates for other in _listed(candidate.parent)]
            advice = suggest(candidates[0].name, [name for name in [*beside, *bundled] if name != self.study.name])
            raise InputError(f"{self.study.name}, {key}: there is no file {candidates[0]}.{advice}")
        self.chosen[choice] = path.resolve() if ".." in path.parts else path
        return self.chosen[choice]


def _listed(folder: Path) -> list[Path]:
    try:
        return list(folder.iterdir())
    except (OSError, ValueError):
        return []


def _as_on_windows(folder: Path, given: str) -> list[Path]:
    """Return the file that a path from Windows means: with backslashes, some taken as escapes, and in any case."""
    escapes = dict(zip(map(ord, "\\\b\t\n\f\r"), ("/", "/b", "/t", "/n", "/f", "/r"), strict=True))
    return list(filter(None, [in_any_case(folder / given.translate(escapes))]))
