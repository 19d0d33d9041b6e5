# Each target makes the virtual environment that it needs.
PYTHON ?= python3
VENV ?= .venv
BIN := $(VENV)/bin
PIP := $(BIN)/python -m pip install --quiet --disable-pip-version-check --constraint constraints.txt
JOBS ?= 2
# A random sample. With MUTATE= it runs every mutant, which takes about a day.
MUTATE ?= --sample 180 --seed 2 --budget 30

.PHONY: audit test lint prove theorems campaign bench mutate clean

audit: $(VENV)/.product
	$(BIN)/xtreap audit

test: lint prove
	$(BIN)/pytest --quiet --numprocesses $(JOBS) --dist worksteal

lint: $(VENV)/.dev
	$(BIN)/ruff check .
	$(BIN)/ruff format --check .
	$(BIN)/mypy --strict
	$(BIN)/lint-imports

prove: $(VENV)/.product
	$(BIN)/xtreap prove --jobs $(JOBS)

# The queue's theorem, and its model beside the code. Nothing else needs Coq.
theorems: $(VENV)/.dev
	$(MAKE) --directory proofs_notes/coq --jobs $(JOBS) PYTHON=$(abspath $(BIN))/python

campaign: $(VENV)/.product
	$(BIN)/xtreap fuzz --seed 1 --operations 1000000 --jobs $(JOBS)

bench: $(VENV)/.dev
	$(BIN)/python benchmarks/queues.py
	$(BIN)/python benchmarks/sssp.py

mutate: $(VENV)/.dev
	$(PIP) --editable ".[mutate]"
	$(BIN)/python tests/mutation/mutate.py $(MUTATE)

clean:
	rm -rf build/coq
	find . -name __pycache__ -not -path "./$(VENV)/*" -prune -exec rm -r {} +

$(BIN)/python:
	$(PYTHON) -m venv $(VENV)

$(VENV)/.product: pyproject.toml constraints.txt | $(BIN)/python
	$(PIP) --editable .
	touch $@

$(VENV)/.dev: $(VENV)/.product
	$(PIP) --editable ".[dev]"
	touch $@
