PYTHON ?= python3
BIN := .venv/bin

.PHONY: demo test lint docs wheel-check bench

demo: .venv/has-base
	$(BIN)/tiehull solve examples/symmetric.toml
	$(BIN)/tiehull solve examples/symmetric.toml --no-ties
	$(BIN)/tiehull solve examples/bridge.toml
	$(BIN)/tiehull solve examples/truss.toml

test: .venv/has-dev
	$(BIN)/python -m pytest -q --numprocesses auto --maxprocesses 4 --dist loadfile

lint: .venv/has-dev
	$(BIN)/ruff check .
	$(BIN)/ruff format --check .
	$(BIN)/mypy
	$(BIN)/lint-imports

docs: .venv/has-dev
	$(BIN)/mkdocs build --strict

wheel-check:
	.ci/check-wheel $(PYTHON)

bench: .venv/has-bench
	$(BIN)/python -m benchmarks $(SUITES)

$(BIN)/python:
	$(PYTHON) -m venv .venv

.venv/has-base: setup.cfg | $(BIN)/python
	$(BIN)/python -m pip install --quiet --editable .
	touch $@

.venv/has-dev: setup.cfg | $(BIN)/python
	$(BIN)/python -m pip install --quiet --editable '.[dev]'
	touch $@

.venv/has-bench: setup.cfg | $(BIN)/python
	$(BIN)/python -m pip install --quiet --editable '.[bench,dask]'
	touch $@
