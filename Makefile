PREFIX ?= /usr/local
DESTDIR ?=
CARGO ?= cargo
BUILD := $(or $(CARGO_TARGET_DIR),target)

# A Rust target to build for instead of this machine: make dist TARGET=x86_64-pc-windows-gnu
TARGET =
WINDOWS := x86_64-pc-windows-gnu
AARCH64 := aarch64-unknown-linux-gnu

VERSION := $(shell sed -n 's/^version = "\(.*\)"/\1/p' Cargo.toml)
OUT := $(BUILD)$(if $(TARGET),/$(TARGET))
CORE := $(OUT)/core
STAGE := $(OUT)/stage
PYTHON := $(BUILD)/venv/bin/python
LINK := -L$(STAGE)/lib -Wl,-rpath,$(abspath $(STAGE))/lib -lknotwork
FOR_TARGET := CARGO="$(CARGO)" KNOTWORK_TARGET=$(TARGET) KNOTWORK_BUILD="$(abspath $(BUILD))"
INSTALLED_TESTS := $(CARGO) test --locked --test installed --

.PHONY: all install uninstall dist dist-windows dist-aarch64 demo test test-windows test-aarch64 test-macos \
	test-flang test-reference test-fitpack lint header bench accuracy figure record-peers record-gcv fuzz clean

all: $(OUT)/staged

$(CORE)/libknotwork.a: Cargo.toml Cargo.lock build.rs packaging/libraries.txt $(shell find build src -name '*.rs')
	$(FOR_TARGET) packaging/compile-core.sh $(CORE)

$(OUT)/staged: $(CORE)/libknotwork.a README.md $(shell find packaging include docs -type f) $(wildcard fortran/*.*)
	$(FOR_TARGET) packaging/stage.sh $(CORE) $(VERSION) $(STAGE)
	@touch $@

install: all
	packaging/install.sh $(STAGE) "$(DESTDIR)$(PREFIX)"

uninstall:
	packaging/uninstall.sh "$(DESTDIR)$(PREFIX)"

dist: all
	@$(FOR_TARGET) packaging/dist.sh $(STAGE) $(VERSION) $(BUILD)

dist-windows:
	@$(MAKE) --no-print-directory dist TARGET=$(WINDOWS)

dist-aarch64:
	@$(MAKE) --no-print-directory dist TARGET=$(AARCH64)

demo: all
	@scripts/need.sh gfortran
	gfortran -O2 examples/sunspots.f -o $(BUILD)/sunspots $(LINK)
	$(BUILD)/sunspots data/sunspots.csv

test: all $(BUILD)/venv/ready
	@scripts/need.sh gcc g++ gfortran binutils=objcopy lld=ld.lld cmake pkg-config valgrind git
	$(CARGO) test --locked
	$(PYTHON) scripts/check_recipes.py $(STAGE)
	@set -e; for level in avx2 portable portable8; do \
		echo "With KNOTWORK_SIMD=$$level (the best level, if this CPU lacks that one):"; \
		KNOTWORK_SIMD=$$level $(CARGO) test --locked --quiet --test numerics; \
	done

test-windows:
	@scripts/need.sh gcc g++ gfortran cmake pkg-config
	@scripts/need.sh --no-install-recommends wine wine64 \
		g++-mingw-w64-x86-64-win32=x86_64-w64-mingw32-g++ gfortran-mingw-w64-x86-64-win32=x86_64-w64-mingw32-gfortran
	@$(MAKE) --no-print-directory TARGET=$(WINDOWS)
	$(INSTALLED_TESTS) --ignored windows::

# Each of these repeats a fit so often, or on so many points, that emulating it takes minutes.
SLOW_WHEN_EMULATED ?= scorecard:: correlated_noise_is_allowed_for bands_of_95_percent a_million_random \
	gaps_and_extrapolation high_degrees_on_many reml_and_gcv_find derivatives_at_the_ends_allow takes_many_points \
	a_robust_fit_is_nearly never_much_worse user_cases::random_x the_blanks_of_mauna_loa every_rule_and_option \
	gcv::large::

test-aarch64:
	@scripts/need.sh gcc g++ gfortran pkg-config qemu-user=qemu-aarch64 g++-aarch64-linux-gnu gfortran-aarch64-linux-gnu
	@$(MAKE) --no-print-directory TARGET=$(AARCH64)
	$(INSTALLED_TESTS) --ignored aarch64::
	FC=aarch64-linux-gnu-gfortran CARGO_TARGET_AARCH64_UNKNOWN_LINUX_GNU_LINKER=aarch64-linux-gnu-gcc \
		CARGO_TARGET_AARCH64_UNKNOWN_LINUX_GNU_RUNNER="qemu-aarch64 -L /usr/aarch64-linux-gnu" CARGO="$(CARGO)" \
		scripts/cross-cargo.sh $(AARCH64) test --locked --test numerics --target-dir $(BUILD)/emulated \
		-- $(addprefix --skip ,$(SLOW_WHEN_EMULATED))

test-macos:
	@scripts/need.sh gcc g++ gfortran pkg-config llvm=llvm-nm
	$(INSTALLED_TESTS) --ignored macos::

# The variable keeps flang's runtime from announcing a plain STOP.
test-flang:
	@scripts/need.sh gcc gfortran lld=ld.lld pkg-config flang-19=flang-new-19
	NO_STOP_MESSAGE=1 $(INSTALLED_TESTS) --ignored flang

test-reference:
	@test -n "$(KNOTWORK_REFERENCE)$(ONLY)" || { echo "KNOTWORK_REFERENCE is not set: see docs/architecture.md"; exit 1; }
	@scripts/need.sh gcc g++ gfortran libsimbody3.7
	$(CARGO) test --locked --test reference -- --ignored --nocapture $(ONLY)

# With KNOTWORK_RECORD=1, this also rewrites the cases that `make test` replays.
test-fitpack: all $(BUILD)/venv/ready
	@scripts/need.sh gcc g++ gfortran lld=ld.lld pkg-config
	$(PYTHON) scripts/compare_fitpack.py $(STAGE) 6000 $(if $(KNOTWORK_RECORD),tests/data/fitpack-fits.json)
	$(INSTALLED_TESTS) --ignored references_surface_routines

lint: $(BUILD)/venv/ready
	@scripts/need.sh gcc g++ gfortran shellcheck
	$(CARGO) fmt --check
	$(CARGO) clippy --locked --all-targets -- -D warnings
	$(CARGO) clippy --locked --no-default-features -- -D warnings
	RUSTDOCFLAGS="-D warnings" $(CARGO) doc --locked --no-deps
	shellcheck --external-sources .ci/run scripts/*.sh packaging/*.sh packaging/formats/*.sh
	$(PYTHON) -m ruff check scripts benches
	$(PYTHON) -m ruff format --check scripts benches
	$(PYTHON) -m mypy scripts benches

header:
	KNOTWORK_RECORD=1 $(CARGO) test --locked --test declarations generated_files_are_current

$(BUILD)/venv/ready: scripts/requirements.txt
	@python3 -c 'import ensurepip' 2>/dev/null || scripts/need.sh python3-venv
	@echo "Installing into $(BUILD)/venv:" $$(cat $<)
	python3 -m venv $(BUILD)/venv
	$(PYTHON) -m pip install --quiet --disable-pip-version-check -r $<
	@touch $@

bench: all $(BUILD)/venv/ready
	@scripts/need.sh g++ gfortran libgsl-dev=gsl-config libsimbody3.7 r-base-core=Rscript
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
	$(PYTHON) scripts/record_exact.py tests/data
	$(PYTHON) scripts/record_shapes.py tests/data
	$(PYTHON) scripts/record_fitpack.py tests/data
	$(CARGO) test --locked --test numerics -- --ignored record_loess

record-gcv: $(BUILD)/venv/ready
	$(PYTHON) scripts/record_gcv.py tests/data

fuzz:
	scripts/fuzz.sh $(SECONDS_EACH)

clean:
	rm -rf $(BUILD)
