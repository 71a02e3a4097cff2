# make run [STUDY=california_current] [ARGS="--only tradeoffs"]
PYTHON ?= python3
STUDY ?= example
BIN := .venv/bin
RUNNABLE := .venv/.runnable
INSTALLED := .venv/.installed
PIP := $(BIN)/python -m pip install --quiet --no-compile
# Unlike pip, this uses every core. A few libraries ship files that are not meant to compile.
COMPILE := $(BIN)/python -W ignore -m compileall -qq -j 0 \
	-x '/(tests|narwhals|pip|plotly|setuptools|sqlalchemy)/' .venv/lib src || true

.PHONY: run install test lint docs bench reference

run: $(RUNNABLE)
	$(BIN)/forageflow run "$(STUDY)" $(ARGS)

install: $(INSTALLED)

$(RUNNABLE): envs/requirements.lock pyproject.toml
	@$(PYTHON) -c 'import sys; sys.exit("forageflow needs Python 3.11 or later: set PYTHON." if sys.version_info < (3, 11) else 0)'
	@echo "Setting up .venv, which takes a minute or two."
	@$(PYTHON) -m venv .venv
	@$(PIP) --constraint envs/requirements.lock --editable .
	@$(COMPILE)
	@touch $@

# The tools for tests, checks and the manual.
$(INSTALLED): $(RUNNABLE)
	$(PIP) --requirement envs/requirements.lock
	@$(COMPILE)
	@touch $@

test: $(INSTALLED)
	$(BIN)/python -m pytest --numprocesses 2 --dist loadfile $(PYTEST_ARGS)

lint: $(INSTALLED)
	$(BIN)/ruff check .
	$(BIN)/ruff format --check .
	$(BIN)/mypy
	$(BIN)/lint-imports

# Build the manual as a searchable site in site/. A broken link is an error.
docs: $(INSTALLED)
	$(BIN)/mkdocs build

bench: $(INSTALLED)
	$(BIN)/python benchmarks/run_all.py $(ONLY)

# Write the config's schema and reference page again from the typed config.
reference: $(INSTALLED)
	$(BIN)/python workflow/schemas/generate.py
