PYTHON ?= python3
VENV ?= .venv
BIN := $(VENV)/bin
PINS ?= -c constraints.txt

.PHONY: run test lint newest benchmarks animation

run: $(VENV)/.run
	$(BIN)/bathtub

test: $(VENV)/.dev
	OPENBLAS_NUM_THREADS=1 $(BIN)/pytest -q -n 3 --dist worksteal $(if $(ALL),,-m "not slow")

lint: $(VENV)/.dev
	$(BIN)/ruff check .
	$(BIN)/ruff format --check .
	$(BIN)/mypy

newest:
	$(MAKE) VENV=.venv-newest PINS="--upgrade --upgrade-strategy eager" -W pyproject.toml lint test ALL=1
	{ head -1 constraints.txt; .venv-newest/bin/pip freeze --exclude-editable; } > .venv-newest/constraints.txt
	@echo "The newest versions pass. To adopt them: cp .venv-newest/constraints.txt ."

benchmarks: $(VENV)/.benchmarks
	for name in fitting_speed reading_speed dashboard dragging classroom coverage diagnostics answers backtests large_fleets groups repairs real_fleets conditions; do $(BIN)/python benchmarks/$$name.py || exit 1; done

animation: $(VENV)/.dev
	$(BIN)/python docs/animation.py
	$(BIN)/python docs/worked_tasks.py

$(BIN)/python:
	@$(PYTHON) -c 'import sys; sys.exit(sys.version_info < (3, 11) and "Bathtub needs Python 3.11 or later. Try: make PYTHON=python3.11")'
	$(PYTHON) -m venv $(VENV)

$(VENV)/.run: pyproject.toml constraints.txt | $(BIN)/python
	$(BIN)/python -m pip install -q $(PINS) -e .
	@touch $@

$(VENV)/.dev $(VENV)/.benchmarks: $(VENV)/.%: pyproject.toml constraints.txt | $(BIN)/python
	$(BIN)/python -m pip install -q $(PINS) -e '.[$*]'
	@touch $@
