PYTHON ?= python3
BIN := .venv/bin
PIP := $(BIN)/python -m pip install --quiet --disable-pip-version-check -c constraints.txt

.PHONY: demo ui test quick test-postgres test-hosts lint benchmark soak schemas

demo: .venv/.core
	$(BIN)/enficc demo

ui: .venv/.core
	@mkdir -p plants
	$(BIN)/enficc ui plants

test: .venv/.dev
	$(BIN)/python -m pytest -n 2 --dist loadgroup

quick: .venv/.dev
	POLARS_MAX_THREADS=1 $(BIN)/python -m pytest -n 2 --dist loadfile -m "not server and not slow"

test-postgres: .venv/.dev
	$(BIN)/python -m tests.postgres

test-hosts: .venv/.dev
	$(BIN)/python -m benchmarks.hosts

lint: .venv/.dev
	$(BIN)/ruff check .
	$(BIN)/ruff format --check .
	$(BIN)/mypy
	$(BIN)/lint-imports

benchmark: .venv/.benchmark
	$(BIN)/python -m benchmarks

soak: .venv/.dev
	$(BIN)/python -m benchmarks.soak

schemas: .venv/.core
	$(BIN)/python schemas/generate.py
	$(BIN)/python docs/generate_findings.py

$(BIN)/python:
	@$(PYTHON) -c 'import sys; sys.exit(sys.version_info < (3, 11) and "enficc needs Python 3.11 or later: make PYTHON=python3.11")'
	$(PYTHON) -m venv .venv

.venv/.core: pyproject.toml constraints.txt | $(BIN)/python
	@echo "Installing into .venv, which takes a few minutes the first time."
	$(PIP) -e .
	@touch $@

.venv/.dev: pyproject.toml constraints.txt | $(BIN)/python
	@echo "Installing into .venv, which takes a few minutes the first time."
	$(PIP) -e ".[test,lint]"
	@touch $@ .venv/.core

.venv/.benchmark: .venv/.dev
	$(PIP) -e ".[benchmark]"
	@touch $@
