# PyQGIS belongs to the system's Python, which need not be the first on the path.
SYSTEM_PYTHON ?= /usr/bin/python3
ENGINE := .venv/bin/python
WITH_QGIS := PATH="/usr/bin:/bin:$$PATH" QT_QPA_PLATFORM=offscreen .venv-qgis/bin/python

.PHONY: setup qgis demo test test-core test-qgis test-desktop test-install screenshots lint bench
.PHONY: build/bare

setup: .venv/installed .venv-qgis/installed
	$(ENGINE) -m care_districts.core.warm

qgis:
	@scripts/install-qgis

.venv/installed: requirements-dev.txt resources/requirements.txt pyproject.toml | qgis
	$(SYSTEM_PYTHON) -m venv .venv
	$(ENGINE) -m pip install --quiet -r requirements-dev.txt
	$(ENGINE) -m pip install --quiet --no-deps --editable .
	touch $@

# Only pytest is added to QGIS's own packages: the engine's would break GDAL's bindings.
.venv-qgis/installed: requirements-dev.txt | qgis
	$(SYSTEM_PYTHON) -m venv --system-site-packages .venv-qgis
	.venv-qgis/bin/python -m pip install --quiet $$(grep '^pytest' requirements-dev.txt)
	touch $@

demo: setup
	$(ENGINE) scripts/demo_input.py out/georgia.gpkg
	scripts/qgis_process run caredistricts:design -- INPUT=out/georgia.gpkg \
		ID_FIELD=county CARE_FIELD=care_min VISIT_MINUTES=30 DISTRICTS=8 \
		OUTPUT=out/districts.gpkg OUTPUT_UNITS=out/units.gpkg
	$(WITH_QGIS) scripts/render.py out/map.png out/districts.gpkg out/units.gpkg

test: test-core test-qgis test-desktop

test-core: setup
	$(ENGINE) -m pytest tests/core

test-qgis: setup
	$(WITH_QGIS) -m pytest tests/ui

test-desktop: setup
	TESTS=tests/desktop scripts/desktop scripts/desktop_tests.py

# Not part of `test`: it downloads the engine, into a new profile.
test-install: .venv-qgis/installed build/bare
	env -u CARE_DISTRICTS_PYTHON PLUGIN=$(CURDIR)/build/bare TESTS=tests/install \
		scripts/desktop scripts/desktop_tests.py

screenshots: setup build/bare
	env -u CARE_DISTRICTS_PYTHON PLUGIN=$(CURDIR)/build/bare scripts/desktop scripts/screenshots.py

# The plugin as users get it, with no engine.
build/bare:
	rm -rf $@ && mkdir -p $@
	cp -r __init__.py plugin.py metadata.txt core ui resources $@

# mypy names a package after its folder, so it is shown this one as care_districts.
lint: .venv/installed
	.venv/bin/ruff check .
	.venv/bin/ruff format --check .
	mkdir -p build/lint/care_districts
	ln -sfr __init__.py plugin.py core ui build/lint/care_districts
	.venv/bin/mypy build/lint/care_districts scripts/*.py $(wildcard benchmarks/*.py)

.venv/peers-installed: benchmarks/requirements.txt .venv/installed
	$(ENGINE) -m pip install --quiet -r benchmarks/requirements.txt
	touch $@

# `make bench ONLY=search` runs one of them.
bench: setup .venv/peers-installed
	for name in $(or $(ONLY),$(patsubst benchmarks/bench_%.py,%,$(wildcard benchmarks/bench_*.py))); do \
		$(ENGINE) benchmarks/bench_$$name.py || exit 1; done
