PYTHON ?= python3
VENV := .venv
BIN := $(VENV)/bin
PYTEST := $(BIN)/python -m pytest -q -n auto --maxprocesses 4

.PHONY: demo test trials build lint site peers race bench clean

demo: build
	$(BIN)/propsolve --version
	$(BIN)/python examples/frequency_assignment.py
	$(BIN)/propsolve solve examples/golomb.xml

test: build
	$(PYTEST) -m "not long" $(PYTEST_FLAGS)

trials: build
	$(PYTEST) -m long
	PROPSOLVE_FIRST_ROUND=16 $(PYTEST) tests/propagators tests/globals --ignore tests/globals/strong -k "not long_scopes"

# Recompiles only what changed. As after an install, there is bytecode even where Python is told to write none.
build: $(VENV)/installed
	@$(BIN)/propsolve --version | grep -qF "(compiled)" || $(BIN)/python setup.py -q build_ext --inplace
	@$(BIN)/python -m compileall -q propcore propagators globals propsolve

lint: $(VENV)/installed
	$(BIN)/python -m pip install -q "ruff~=0.17.0" "mypy~=2.5" "import-linter~=2.18"
	$(BIN)/ruff check .
	$(BIN)/ruff format --check .
	$(BIN)/lint-imports --no-cache
	$(BIN)/mypy

site: $(VENV)/installed
	$(BIN)/python -m pip install -q "mkdocs~=1.6" "mkdocstrings~=1.0" "mkdocstrings-python~=2.0"
	$(BIN)/mkdocs build --strict

peers: build
	$(BIN)/python -m pip install -q "pychoco>=0.4" "ortools>=9.15" "pycsp3>=2.6" pyvrp
	command -v fzn-gecode || { apt-get update -q && apt-get install -qy --no-install-recommends minizinc flatzinc; }

race: peers
	$(BIN)/python -m benchmarks.race --chart docs/race.svg

# A missed target fails its benchmark, and the others still run.
bench: peers
	status=0; for each in race "race --catalogue" learning proofs applications large_plans services overheads overrun scale growth structure structured realistic "parallel --dask" first_propagation \
		levels flatzinc_loading xcsp3_limits flatzinc_limits limit_gaps; do $(BIN)/python -m benchmarks.$$each || status=1; done; exit $$status

$(VENV)/installed: pyproject.toml
	$(PYTHON) -m venv $(VENV)
	$(BIN)/python -m pip install -q "setuptools>=77" "Cython>=3.3,<4"
	$(BIN)/python -m pip install -q --no-build-isolation -e ".[test]"
	touch $@

clean:
	rm -rf build *.egg-info propcore/built_from.*.json
	find propcore propagators globals -name '*.so' -delete
