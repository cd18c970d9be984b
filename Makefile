PYTHON ?= python3
BIN := .venv/bin
INSTALLED := .venv/.installed
# The oldest client that must read a warehouse. A test uses it where it is installed.
OLD_CLIENT := .venv/duckdb-1.4
SPARK := .venv/.spark

.PHONY: demo test spark lint benchmark package-check example constraints

demo: $(INSTALLED)
	$(BIN)/popest demo demo

test: $(INSTALLED) $(OLD_CLIENT)
	$(BIN)/pytest -q -n auto --dist loadgroup

# Adds pyspark, so that `make test` also runs the Spark tests. They need Java too.
spark: $(SPARK)

lint: $(INSTALLED)
	$(BIN)/ruff check .
	$(BIN)/ruff format --check .
	$(BIN)/mypy
	$(BIN)/lint-imports --no-cache --no-logo

package-check:
	PYTHON=$(PYTHON) bash .ci/check-package

benchmark: $(INSTALLED)
	$(BIN)/python tests/benchmarks/classification.py $(PARTS)

example: demo
	$(BIN)/python -m popest.demo.example demo/warehouse.duckdb warehouse.duckdb.example

# Pins the newest versions that pyproject.toml allows.
constraints:
	folder=$$(mktemp -d) && $(PYTHON) -m venv $$folder && $$folder/bin/pip install -q '.[dev,spark]' \
		&& $$folder/bin/pip freeze --exclude popest > constraints.txt && rm -r $$folder

$(INSTALLED): pyproject.toml constraints.txt
	test -x $(BIN)/pip || $(PYTHON) -m venv .venv
	$(BIN)/pip install -q -c constraints.txt -e '.[dev]'
	touch $@

# Without --no-deps, pip checks this copy against popest's own bound, and reports a conflict.
$(OLD_CLIENT): | $(INSTALLED)
	$(BIN)/pip install -q --no-deps --target $@ duckdb==1.4.0

# pip makes pyspark's wheel itself, and would spend most of a minute compressing its jars again.
$(SPARK): $(INSTALLED)
	$(BIN)/pip install -q -c constraints.txt --config-settings=--build-option=--compression=stored \
		'pyspark[connect]'
	touch $@
