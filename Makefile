PYTHON ?= python3
BIN := .venv/bin
PIP := $(BIN)/pip install --quiet --disable-pip-version-check --constraint requirements.lock

.PHONY: serve install test lint bench check-install lock

serve: install
	exec $(BIN)/anynash serve $(ARGS)

install: .venv/.installed

test: .venv/.dev
	$(BIN)/anynash compile
	$(BIN)/pytest --numprocesses 3 --dist loadfile --no-loadscope-reorder $(ARGS)

lint: .venv/.dev
	$(BIN)/ruff check .
	$(BIN)/ruff format --check .
	$(BIN)/mypy
	$(BIN)/lint-imports

bench: .venv/.bench
	$(BIN)/python -m benchmarks $(ARGS)

check-install: .venv/.dev
	$(BIN)/python -m tests.installed

# Pins the newest allowed versions, as names and versions alone.
lock:
	rm -rf build/lock && $(PYTHON) -m venv build/lock
	build/lock/bin/pip install --quiet '.[dev,bench]'
	build/lock/bin/pip list --format=freeze | grep -Eiv '^(anynash.*|pip|setuptools)==' > requirements.lock

.venv/.installed: pyproject.toml client/pyproject.toml client/anynash_client/_version.py requirements.lock
	test -x $(BIN)/pip || $(PYTHON) -m venv .venv
	@echo "Installing into .venv."
	$(PIP) --editable . --editable client
	touch $@

.venv/.dev: .venv/.installed
	$(PIP) --editable '.[dev]'
	touch $@

.venv/.bench: .venv/.dev
	$(PIP) --editable '.[bench]'
	touch $@
