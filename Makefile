PYTHON ?= python3
BIN := .venv/bin
INSTALL := $(BIN)/python -m pip install --quiet --disable-pip-version-check --constraint constraints.txt --editable
PYTEST := $(BIN)/pytest --numprocesses auto --maxprocesses 4 --dist worksteal

.PHONY: demo test test-windows bench corpus docs validate

demo: .venv/installed
	$(BIN)/geocosim run office-gshp -o out

test: .venv/installed-for-tests
	$(BIN)/ruff check .
	$(BIN)/ruff format --check .
	$(BIN)/mypy
	$(BIN)/lint-imports
	$(PYTEST)

test-windows: .venv/installed-for-tests
	$(BIN)/pytest --capture=tee-sys tests/windows/on_windows.py

bench: .venv/installed-for-tests .venv/peers
	$(INSTALL) ".[bench]"
	PYTHONPATH=tests $(BIN)/python tests/benchmarks/bench.py $(ONLY)

corpus: .venv/installed-for-tests
	PYTHONPATH=tests $(BIN)/python -m corpus.run $(MODELS) $(OPTIONS)

validate: .venv/installed-for-tests
	$(PYTEST) --validation=docs/validation.md

docs: .venv/installed-for-tests
	$(BIN)/python tests/test_docs.py

# GHEDesigner needs an older NumPy than we are tested with.
.venv/peers: | $(BIN)/python
	$(PYTHON) -m venv $@
	$@/bin/python -m pip install --quiet --disable-pip-version-check ghedesigner==2.1.1

$(BIN)/python:
	$(PYTHON) -m venv .venv

.venv/installed: pyproject.toml constraints.txt | $(BIN)/python
	$(INSTALL) .
	touch $@

.venv/installed-for-tests: pyproject.toml constraints.txt | $(BIN)/python
	$(INSTALL) ".[test]"
	touch $@ .venv/installed
