PYTHON ?= python3
CORES ?= all
BIN := .venv/bin
READY := .venv/installed

.PHONY: results quick calibrate test lint bench keys pins clean

results: $(READY)  ## every study at full size, and the report
	$(BIN)/snakemake --cores $(CORES)

quick: $(READY)  ## every study at a small size, checked against recorded bands
	$(BIN)/snakemake --cores $(CORES) --configfile config/quick.yaml

calibrate: $(READY)  ## fit the crowd model to the table in config/calibration.yaml
	$(BIN)/snakemake --cores $(CORES) calibrate

test: $(READY)
	$(BIN)/pytest --numprocesses auto --maxprocesses 4 --dist loadfile

lint: $(READY)
	$(BIN)/ruff check
	$(BIN)/ruff format --check
	$(BIN)/mypy
	$(BIN)/lint-imports

bench: $(READY)  ## each kernel against its plain-Python twin
	PYTHONPATH=tests $(BIN)/python benchmarks/twins.py

keys: $(READY)  ## docs/keys.md, from the schemas
	$(BIN)/python -m pedca.cli.key_reference > docs/keys.md

pins:  ## needs uv
	uv pip compile --quiet --universal --python-version 3.11 --no-header --no-annotate --all-extras \
		pyproject.toml --output-file constraints.txt

clean:
	rm -rf .snakemake $(filter-out %/README.md,$(wildcard results/* reports/*))

$(READY): pyproject.toml constraints.txt
	$(PYTHON) -m venv .venv
	$(BIN)/python -m pip install --quiet --constraint constraints.txt --editable '.[dev]'
	touch $@
