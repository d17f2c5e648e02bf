PYTHON ?= python3
BIN := .venv/bin
LOWEST := build/lowest
OXLINT_VERSION := 1.98.0
OPENAPI_TYPESCRIPT_VERSION := 7.13.0
TYPESCRIPT_VERSION := 5.9.3
OSRM_VERSION := 26.10.0
OSRM := build/osrm/.installed-$(OSRM_VERSION)
VALHALLA_VERSION := 3.9.1
VALHALLA := build/valhalla/.installed-$(VALHALLA_VERSION)
INSTALL := $(BIN)/pip install --quiet --constraint constraints.txt
# The tests' processes fill the cores already; BLAS threads would only spin.
PYTEST = OPENBLAS_NUM_THREADS=1 $(BIN)/pytest --numprocesses auto --dist loadfile --no-loadscope-reorder

.PHONY: run test check lint openapi clients bench constraints test-lowest osrm valhalla

run: .venv/.installed
	exec $(BIN)/openshop serve $(ARGS)

test: .venv/.installed-dev
	-@$(MAKE) --silent --keep-going osrm valhalla  # where there is no wheel, their tests are skipped
	$(PYTEST) $(ARGS)

check: lint
	$(PYTEST) --no-servers --hypothesis-profile glance -rfE $(ARGS)

lint: .venv/.installed-dev
	$(BIN)/ruff check .
	$(BIN)/ruff format --check .
	$(BIN)/mypy
	$(BIN)/lint-imports
	npx --yes oxlint@$(OXLINT_VERSION) --deny-warnings

openapi: .venv/.installed
	$(BIN)/python -m service.api.print_spec > openapi.yaml

# The tests check a generated Python client; this checks the types for TypeScript.
clients:
	npm install --silent --no-save --prefix build/clients \
		openapi-typescript@$(OPENAPI_TYPESCRIPT_VERSION) typescript@$(TYPESCRIPT_VERSION)
	build/clients/node_modules/.bin/openapi-typescript openapi.yaml --output build/clients/api.ts
	build/clients/node_modules/.bin/tsc --strict --noEmit --target es2022 --module preserve tests/service/api/client.ts

bench: .venv/.installed-bench
	$(BIN)/python -m benchmarks $(DATA) $(ARGS)

# One set of pins for every platform and Python, so that the image gets the versions that were tested.
constraints: | $(BIN)/uv
	$(BIN)/uv pip compile --quiet pyproject.toml --extra dev --extra bench --output-file constraints.txt \
		--universal --python-version 3.11 --fork-strategy fewest --no-annotate \
		--custom-compile-command 'make constraints' $(or $(ARGS),--upgrade)

test-lowest: | $(BIN)/uv
	$(BIN)/uv venv --quiet --clear --seed --python $(BIN)/python $(LOWEST)
	$(BIN)/uv pip install --quiet --python $(LOWEST) --compile-bytecode --resolution lowest-direct --editable '.[dev]'
	$(LOWEST)/bin/lint-imports --no-cache
	NUMBA_CACHE_DIR=$(abspath $(LOWEST))/kernels $(subst $(BIN),$(LOWEST)/bin,$(PYTEST)) $(ARGS)

osrm: $(OSRM) .venv/.installed

valhalla: $(VALHALLA) .venv/.installed

# The wheels are for Python 3.12, but their programs need no Python.
$(OSRM): WHEEL := osrm-bindings==$(OSRM_VERSION)
$(VALHALLA): WHEEL := pyvalhalla==$(VALHALLA_VERSION)
$(OSRM) $(VALHALLA): | $(BIN)/pip
	rm -rf $(@D)
	$(BIN)/pip install --quiet --target $(@D) --python-version 3.12 --only-binary :all: --no-deps $(WHEEL)
	touch $@

$(BIN)/uv: | $(BIN)/pip
	$(BIN)/pip install --quiet 'uv>=0.9'

$(BIN)/pip:
	@$(PYTHON) -c 'import sys; sys.exit(not (3, 11) <= sys.version_info < (3, 15) and "openshop needs Python 3.11 to 3.14: set PYTHON.")'
	@$(PYTHON) -c 'import platform as p, sys; sys.exit((p.system(), p.machine()) == ("Darwin", "x86_64") and "numba has no build for Intel Macs: use Docker, or on Apple silicon an arm64 Python.")'
	$(PYTHON) -m venv .venv

.venv/.installed: pyproject.toml constraints.txt | $(BIN)/pip
	$(INSTALL) --editable .
	touch $@

.venv/.installed-%: pyproject.toml constraints.txt | $(BIN)/pip
	$(INSTALL) --editable '.[$*]'
	$(BIN)/python -c 'from openshop.solver import preload; preload()'  # compiles the kernels
	touch $@ .venv/.installed
