PYTHON ?= python3
CORES ?= all
BIN := .venv/bin
INSTALL ?= $(BIN)/python -m pip install
FLOOR_PLAN ?= build/BUW.wkt
RELEASE := build/0359c1a
READY := .venv/installed
# The workers fill the cores, so threads for linear algebra would only wait for them.
PYTEST := OMP_NUM_THREADS=1 OPENBLAS_NUM_THREADS=1 $(BIN)/pytest --numprocesses auto --maxprocesses 4 --dist loadfile

.PHONY: results rimea quick calibrate check test lint lint-pages bench slurm docs manual pins clean

results: $(READY)  ## every study but the standards' tests at full size, and the report
	$(BIN)/snakemake --cores $(CORES)

rimea: $(READY)  ## the tests of RiMEA, ISO, NIST and IMO at full size
	$(BIN)/snakemake --cores $(CORES) --configfile config/rimea.yaml

quick: $(READY)  ## the studies at a small size, checked against recorded bands
	$(BIN)/snakemake --cores $(CORES) --configfile config/quick.yaml

calibrate: $(READY)  ## fit the crowd model to the table in config/calibration.yaml
	$(BIN)/snakemake --cores $(CORES) calibrate

check: lint  ## lint, types and the quick tests
	$(PYTEST) -m "not slow"

test: $(READY)
	$(PYTEST)

lint: $(READY)
	$(BIN)/ruff check
	$(BIN)/ruff format --check
	$(BIN)/mypy
	$(BIN)/lint-imports

lint-pages:  ## the pages' JavaScript; needs Node
	npm install --silent --no-package-lock --no-audit --no-fund
	npx biome lint --error-on-warnings
	npx tsc
	cmp node_modules/konva/konva.min.js src/pedca/editor/page/vendor/konva.min.js
	npm run --silent three | cmp - src/pedca/report/replay/vendor/three.min.js

bench: $(READY) .venv/jupedsim/installed .venv/floorfieldmodel/installed $(RELEASE)/.venv/installed $(FLOOR_PLAN)  ## all that docs/speed.md reports
	$(BIN)/python benchmarks/against_release.py $(RELEASE)
	$(BIN)/python benchmarks/peers.py .venv/jupedsim/bin/python .venv/floorfieldmodel/bin/python
	$(BIN)/python benchmarks/whole_run.py .venv/jupedsim/bin/python $(FLOOR_PLAN)
	$(BIN)/python benchmarks/two_way.py .venv/jupedsim/bin/python
	$(BIN)/python benchmarks/waiting.py
	$(BIN)/python benchmarks/standing.py
	$(BIN)/python benchmarks/scale.py
	PYTHONPATH=tests $(BIN)/python benchmarks/twins.py
	PYTHONPATH=tests $(BIN)/python benchmarks/questions.py
	$(BIN)/python benchmarks/reading.py
	$(BIN)/python benchmarks/fire_reading.py
	$(BIN)/python benchmarks/fire_run.py
	PYTHONPATH=tests $(BIN)/python benchmarks/editor.py
	PYTHONPATH=tests $(BIN)/python benchmarks/editor.py $(RELEASE)
	$(BIN)/python benchmarks/replay.py

slurm: quick  ## the quick workflow again, through a one-node Slurm; tests/slurm/run says what it needs
	$(BIN)/python -m pip install --quiet --constraint constraints.txt --editable '.[slurm]'
	tests/slurm/run $(BIN)/python tests/slurm/compare.py

docs: results  ## the generated parts of the manual; needs Graphviz and Chromium
	$(BIN)/python tools/key_reference.py > docs/keys.md
	$(BIN)/python tools/findings_table.py results/scorecard.csv docs/findings.md
	$(BIN)/python tools/api_page.py > docs/api.md
	$(BIN)/python tools/pictures.py reports docs/images
	PYTHONPATH=tests $(BIN)/python tools/editor_picture.py docs/images/editor.png
	$(BIN)/pedca run config/scenarios/hall_with_door.yaml --set 'measure.areas={}' --trajectories --out build/hall.nc
	$(BIN)/pedca view build/hall.nc docs/images/hall.gif --colour speed
	$(BIN)/python tools/rule_graph.py docs/images/rule_graph.svg

manual: $(READY)  ## the manual as a site, in build/manual
	$(BIN)/mkdocs build --strict

pins:  ## needs uv
	uv pip compile --quiet --universal --python-version 3.11 --no-header --no-annotate --all-extras \
		pyproject.toml --output-file constraints.txt
	$(PYTHON) tools/environment.py > environment.yml

clean:
	rm -rf .snakemake $(filter-out %/README.md,$(wildcard results/* reports/*))

$(READY): pyproject.toml constraints.txt
	$(PYTHON) -m venv .venv
	$(INSTALL) --quiet --constraint constraints.txt --editable '.[dev]'
	touch $@

build/BUW.wkt:  # JuPedSim's own, under the LGPL; if it cannot be fetched, the benchmark takes another site and says so
	-curl --silent --fail --location --max-time 30 --create-dirs --output $@ \
		https://raw.githubusercontent.com/PedestrianDynamics/jupedsim/94e5f0ac98c090712fd4238d6fef2602146b9ee5/examples/geometry/BUW.wkt

$(RELEASE)/.venv/installed:  # the folder is named after the commit
	rm -rf $(RELEASE)
	git clone --quiet --no-checkout . $(RELEASE)
	git -C $(RELEASE) checkout --quiet $(notdir $(RELEASE))
	$(MAKE) -C $(RELEASE) .venv/installed

# The peers' pins conflict with each other and with ours.
.venv/jupedsim/installed: PEER = jupedsim==1.4.2
.venv/floorfieldmodel/installed: PEER = FloorFieldModel==0.1.5 pandas==2.2.3
.venv/%/installed:
	$(PYTHON) -m venv $(@D)
	$(@D)/bin/python -m pip install --quiet $(PEER)
	touch $@
