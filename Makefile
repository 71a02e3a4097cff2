# make run [STUDY=california_current] [ARGS="--only tradeoffs"]
PYTHON ?= python3
STUDY ?= example
BIN := .venv/bin
INSTALLED := .venv/.installed

.PHONY: run install test lint bench reference

run: $(INSTALLED)
	$(BIN)/forageflow run "$(STUDY)" $(ARGS)

install: $(INSTALLED)

$(INSTALLED): envs/requirements.lock pyproject.toml
	@$(PYTHON) -c 'import sys; sys.exit("forageflow needs Python 3.11 or later: set PYTHON." if sys.version_info < (3, 11) else 0)'
	$(PYTHON) -m venv .venv
	$(BIN)/python -m pip install --quiet --no-compile --requirement envs/requirements.lock
	$(BIN)/python -m pip install --quiet --no-deps --editable .
	@# Unlike pip, this uses every core. A few libraries ship files that are not meant to compile.
	$(BIN)/python -W ignore -m compileall -qq -j 0 -x '/(tests|plotly|narwhals)/' .venv/lib src || true
	touch $@

test: $(INSTALLED)
	$(BIN)/python -m pytest --numprocesses 2 --dist loadfile $(PYTEST_ARGS)

lint: $(INSTALLED)
	$(BIN)/ruff check .
	$(BIN)/ruff format --check .
	$(BIN)/mypy
	$(BIN)/lint-imports

bench: $(INSTALLED)
	$(BIN)/python benchmarks/run_all.py $(ONLY)

# Write the config's schema and reference page again from the typed config.
reference: $(INSTALLED)
	$(BIN)/python workflow/schemas/generate.py
