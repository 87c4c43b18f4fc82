PYTHON ?= python3
BIN := .venv/bin

.PHONY: run test lint benchmarks animation

run: .venv/.run
	$(BIN)/bathtub

test: .venv/.dev
	OPENBLAS_NUM_THREADS=1 $(BIN)/pytest -q -n 3 --dist worksteal $(if $(ALL),,-m "not slow")

lint: .venv/.dev
	$(BIN)/ruff check .
	$(BIN)/ruff format --check .
	$(BIN)/mypy

benchmarks: .venv/.benchmarks
	for name in fitting_speed reading_speed dashboard dragging classroom coverage diagnostics answers large_fleets groups repairs conditions; do $(BIN)/python benchmarks/$$name.py || exit 1; done

animation: .venv/.dev
	$(BIN)/python docs/animation.py

$(BIN)/python:
	@$(PYTHON) -c 'import sys; sys.exit(sys.version_info < (3, 11) and "Bathtub needs Python 3.11 or later. Try: make PYTHON=python3.11")'
	$(PYTHON) -m venv .venv

.venv/.run: pyproject.toml | $(BIN)/python
	$(BIN)/python -m pip install -q -r requirements.txt
	@touch $@

.venv/.dev .venv/.benchmarks: .venv/.%: pyproject.toml | $(BIN)/python
	$(BIN)/python -m pip install -q -e '.[$*]'
	@touch $@
