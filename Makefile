PYTHON ?= python3
BIN := .venv/bin
FOLDERS := heuristics instances jit milp proof validation workbench

# A strict editable install is the only kind that mypy and editors can see through. It links
# file by file, so it is redone whenever the list of source files changes.
SOURCES := $(sort $(shell find $(FOLDERS) -type f -not -path '*/__pycache__/*'))
STAMP := .venv/stamp-$(firstword $(shell echo $(SOURCES) | cksum))
INSTALL := $(BIN)/python -m pip install --quiet --disable-pip-version-check \
	--config-settings editable_mode=strict --editable

.PHONY: table3 test lint install dev clean

table3: install
	$(BIN)/bhfsp table3 $(ARGS)

test: dev
	$(BIN)/pytest --numprocesses 2 $(ARGS)

lint: dev
	$(BIN)/ruff check .
	$(BIN)/ruff format --check .
	$(BIN)/mypy -p bhfsp

install: $(STAMP)
dev: $(STAMP)-dev

$(BIN)/python:
	$(PYTHON) -m venv .venv

$(STAMP): pyproject.toml | $(BIN)/python
	$(INSTALL) .
	rm -f .venv/stamp-* && touch $@

$(STAMP)-dev: pyproject.toml | $(BIN)/python
	$(INSTALL) '.[dev]'
	rm -f .venv/stamp-* && touch $(STAMP) $@

clean:
	rm -rf .venv build *.egg-info
