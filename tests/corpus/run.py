"""`make corpus`: try every model of some folders on all cores, and write a table of verdicts."""

import argparse
import gzip
import os
import random
import shutil
import sys
import tempfile
from collections import Counter
from concurrent.futures import ProcessPoolExecutor, as_completed
from pathlib import Path

from corpus.verdict import judge
from energyplus_models.installation import bundled_files
from support import DATA

_CHECKS = {"design": "Design", "stand_in": "Stand-in"}
_FIGURES = {
    "ground": ("Ground's share", "{:.0%}"),
    "resistance": ("Resistance heat", "{:.1%}"),
    "balance": ("Balance error", "{:.3%}"),
    "comfort": ("Design: more h a day off set point", "{:+.2f}"),
    "heating": ("Stand-in: heating", "{:+.2%}"),
    "cooling": ("cooling", "{:+.2%}"),
    "flows": ("autosized flows", "{:+.2%}"),
    "missed": ("h a day off set point", "{:+.2f}"),
}
_SUFFIXES = (".idf", ".epjson", ".imf")


def unpacked(folder, scratch):
    """Return a folder with the same files, none of them gzipped."""
    if not any(folder.rglob("*.gz")):
        return folder
    copy = shutil.copytree(folder, scratch / folder.name, copy_function=shutil.copyfile)
    for place in [copy, *filter(Path.is_dir, copy.rglob("*"))]:
        place.chmod(0o755)
    for packed in copy.rglob("*.gz"):
        packed.with_suffix("").write_bytes(gzip.decompress(packed.read_bytes()))
    return copy


def find_models(places, scratch):
    """Return the models in these files and folders by their labels. With none, return the corpus."""
    if not places and not (DATA / "corpus").exists():
        print("There is no ../shared/data/corpus, so only the engine's own buildings are tried.", file=sys.stderr)
    models = {} if places else {f"engine/{name}": path for name, path in bundled_files("model").items()}
    for index, place in enumerate(places or filter(Path.exists, [DATA / "corpus"])):
        if not place.exists():
            sys.exit(f"{place} does not exist.")
        if place.is_file():
            models[f"{place.parent.name}/{place.name}"] = place
            continue
        folder = unpacked(place, scratch / str(index))
        paths = [path for path in folder.rglob("*") if path.suffix.lower() in _SUFFIXES]
        models |= {path.relative_to(folder.parent).as_posix(): path for path in paths}
    return dict(sorted(models.items()))


def row(verdict):
    figures = [
        form.format(verdict.figures[name]) if name in verdict.figures else "" for name, (_, form) in _FIGURES.items()
    ]
    warnings = dict.fromkeys(" ".join(warning.split())[:160] for warning in verdict.warnings)
    outcomes = [verdict.outcomes.get(check, "") for check in _CHECKS]
    cells = [verdict.model, *outcomes, *figures, " ".join(verdict.remarks), " / ".join(warnings)]
    return "| " + " | ".join(cell.replace("|", "/") for cell in cells) + " |"


def tally(verdicts):
    sentences = [f"{len(verdicts)} models."]
    for check, title in _CHECKS.items():
        if counts := Counter(verdict.outcomes[check] for verdict in verdicts if check in verdict.outcomes):
            sentences.append(f"{title}: {', '.join(f'{count} {outcome}' for outcome, count in counts.most_common())}.")
    return " ".join(sentences)


def write_table(path, verdicts):
    titles = ["Model", *_CHECKS.values(), *(title for title, _ in _FIGURES.values()), "Remarks", "Warnings"]
    lines = [tally(verdicts), "", f"| {' | '.join(titles)} |", "|---" * len(titles) + "|"]
    lines += [row(verdict) for verdict in sorted(verdicts, key=lambda verdict: verdict.model)]
    path.write_text("\n".join(lines) + "\n", encoding="utf-8")


def main():
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("places", nargs="*", type=Path, help="models, or folders of them; the corpus if left out")
    parser.add_argument("--only", nargs="+", default=[""], help="take the models that have one of these in their names")
    parser.add_argument("--sample", type=int, help="take this many at random, the same ones each time")
    parser.add_argument("--checks", nargs="+", choices=_CHECKS, default=list(_CHECKS))
    parser.add_argument("--workers", type=int, default=os.cpu_count())
    parser.add_argument("--table", type=Path, default=Path("build/corpus.md"))
    options = parser.parse_args()
    options.table.parent.mkdir(parents=True, exist_ok=True)
    os.environ.setdefault("OPENBLAS_NUM_THREADS", "1")
    verdicts = []
    with tempfile.TemporaryDirectory(prefix="corpus-") as scratch, ProcessPoolExecutor(options.workers) as pool:
        models = find_models([place.absolute() for place in options.places], Path(scratch))
        labels = [label for label in models if any(part in label for part in options.only)]
        labels = random.Random(0).sample(labels, min(options.sample or len(labels), len(labels)))
        for future in as_completed([pool.submit(judge, models[label], label, options.checks) for label in labels]):
            verdicts.append(future.result())
            print(row(verdicts[-1]), flush=True)
            write_table(options.table, verdicts)
    print(f"{tally(verdicts)} The table is {options.table}.")
    return any("failed" in verdict.outcomes.values() for verdict in verdicts)


if __name__ == "__main__":
    sys.exit(main())
