PYTHON ?= python3
BIN := .venv/bin
PYTEST := $(BIN)/python -m pytest

.PHONY: demo test test-slow lint validation benchmarks installs schemas pictures install install-test

demo: install
	test -e demo/project.toml || $(BIN)/icebelt init demo
	$(BIN)/icebelt run demo/project.toml

test: lint
	$(PYTEST) -n 2 --dist loadgroup -m "not slow"

test-slow: install-test
	$(PYTEST) -n 2 --dist loadgroup -m slow

# mypy and import-linter need the folders in their installed shape.
lint: install-test
	$(BIN)/ruff check .
	$(BIN)/ruff format --check .
	rm -rf build/lib build/typed
	$(BIN)/pip install -q --no-deps --target build/typed .
	MYPYPATH=build/typed $(BIN)/mypy -p icebelt
	PYTHONPATH=build/typed $(BIN)/lint-imports --no-cache

validation: install-test
	$(PYTEST) tests/validation --comparisons build/validation.md
	cat build/validation.md

benchmarks: install
	for name in solver belt sizing workers cache; do $(BIN)/python benchmarks/$$name.py || exit; done

installs: install
	$(BIN)/python -u scripts/try_installs.py

schemas: install
	$(BIN)/python scripts/make_schemas.py

pictures: install
	$(BIN)/python scripts/make_pictures.py

install:
	sh scripts/system-packages.sh
	$(MAKE) --no-print-directory .venv/.installed

install-test: install
	sh scripts/system-packages.sh chromium git freecad xvfb xauth xdotool libgl1-mesa-dri \
		imagemagick poppler-utils
	$(MAKE) --no-print-directory .venv/.installed-test .venv/nastran/.installed

.venv/.installed: pyproject.toml constraints.txt
	test -x $(BIN)/pip || $(PYTHON) -m venv .venv
	$(BIN)/pip install -q -c constraints.txt -e .
	touch $@

.venv/.installed-test: .venv/.installed
	$(BIN)/pip install -q -c constraints.txt -e ".[test]"
	touch $@

# The tests read exported decks back with pyNastran, which needs numpy 1.
.venv/nastran/.installed: constraints-nastran.txt
	test -x .venv/nastran/bin/pip || $(PYTHON) -m venv .venv/nastran
	.venv/nastran/bin/pip install -q -c constraints-nastran.txt pyNastran
	touch $@
