PREFIX ?= /usr/local
DESTDIR ?=
CARGO ?= cargo
BUILD := $(or $(CARGO_TARGET_DIR),target)

VERSION := $(shell sed -n 's/^version = "\(.*\)"/\1/p' Cargo.toml)
ARCHIVE := $(BUILD)/packaged/release/libknotwork.a
STAGE := $(BUILD)/stage
DIST := knotwork-$(VERSION)-$(shell uname -m)-linux
PYTHON := $(BUILD)/venv/bin/python
LINK := -L$(STAGE)/lib -Wl,-rpath,$(abspath $(STAGE))/lib -lknotwork

.PHONY: all install uninstall dist demo test test-flang test-reference lint header bench accuracy figure \
	record-peers fuzz clean

all: $(BUILD)/staged

$(ARCHIVE): Cargo.toml Cargo.lock build.rs $(shell find src -name '*.rs')
	@scripts/need.sh gcc=cc binutils=objcopy
	$(CARGO) rustc --locked --release --lib --crate-type staticlib --target-dir $(BUILD)/packaged -- --cfg knotwork_packaged
	@touch $@

$(BUILD)/staged: $(ARCHIVE) README.md $(wildcard packaging/* include/* fortran/*.f90 docs/*)
	packaging/stage.sh $(ARCHIVE) $(VERSION) $(STAGE)
	@touch $@

install: all
	packaging/install.sh $(STAGE) "$(DESTDIR)$(PREFIX)"

uninstall:
	packaging/uninstall.sh "$(DESTDIR)$(PREFIX)"

dist: all
	tar -czf $(BUILD)/$(DIST).tar.gz --owner=0 --group=0 -C $(STAGE) --transform 's,^\.,$(DIST),S' .
	@echo "Wrote $(BUILD)/$(DIST).tar.gz"

demo: all
	@scripts/need.sh gfortran
	gfortran -O2 examples/sunspots.f -o $(BUILD)/sunspots $(LINK)
	$(BUILD)/sunspots data/sunspots.csv

test:
	@scripts/need.sh gcc g++ gfortran binutils=objcopy lld=ld.lld cmake pkg-config valgrind git
	$(CARGO) test --locked
	@set -e; for level in avx2 portable portable8; do \
		echo "With KNOTWORK_SIMD=$$level (the best level, if this CPU lacks that one):"; \
		KNOTWORK_SIMD=$$level $(CARGO) test --locked --quiet --test numerics; \
	done

test-flang:
	@scripts/need.sh gcc gfortran lld=ld.lld pkg-config flang-19=flang-new-19
	$(CARGO) test --locked --test installed -- --ignored flang

test-reference:
	@test -n "$(KNOTWORK_REFERENCE)" || { echo "KNOTWORK_REFERENCE is not set: see docs/architecture.md"; exit 1; }
	@scripts/need.sh gcc g++ gfortran
	$(CARGO) test --locked --test reference -- --ignored --nocapture

lint: $(BUILD)/venv/ready
	@scripts/need.sh gcc g++ gfortran shellcheck
	$(CARGO) fmt --check
	$(CARGO) clippy --locked --all-targets -- -D warnings
	$(CARGO) clippy --locked --no-default-features -- -D warnings
	RUSTDOCFLAGS="-D warnings" $(CARGO) doc --locked --no-deps
	shellcheck .ci/run scripts/*.sh packaging/*.sh
	$(PYTHON) -m ruff check scripts benches
	$(PYTHON) -m ruff format --check scripts benches
	$(PYTHON) -m mypy scripts benches

header:
	KNOTWORK_RECORD=1 $(CARGO) test --locked --test drivers header_is_current

$(BUILD)/venv/ready: scripts/requirements.txt
	@python3 -c 'import ensurepip' 2>/dev/null || scripts/need.sh python3-venv
	@echo "Installing into $(BUILD)/venv:" $$(cat $<)
	python3 -m venv $(BUILD)/venv
	$(PYTHON) -m pip install --quiet --disable-pip-version-check -r $<
	@touch $@

bench: all $(BUILD)/venv/ready
	@scripts/need.sh gfortran libgsl-dev=gsl-config
	PYTHONPATH=scripts $(PYTHON) benches/run.py $(STAGE) "$(ONLY)"

accuracy: all $(BUILD)/venv/ready
	@scripts/need.sh gfortran
	$(PYTHON) scripts/accuracy.py $(STAGE)

figure: all $(BUILD)/venv/ready
	$(CC) -O2 -Iinclude examples/mauna_loa.c -o $(BUILD)/mauna_loa $(LINK) -lm
	$(BUILD)/mauna_loa data/co2.csv | $(PYTHON) scripts/plot_mauna_loa.py docs/mauna-loa.png

record-peers: $(BUILD)/venv/ready
	@scripts/need.sh r-base-core=Rscript r-cran-mgcv
	$(PYTHON) scripts/record_peers.py tests/data

fuzz:
	scripts/fuzz.sh $(SECONDS_EACH)

clean:
	rm -rf $(BUILD)
