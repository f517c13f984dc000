# The demo, the tests and the linters share Cargo's dev profile. Only `build` and what needs it optimise everything.
CARGO ?= cargo
TARGET := $(abspath $(or $(CARGO_TARGET_DIR),target))
# Incremental compilation only slows a first build.
export CARGO_INCREMENTAL ?= 0

# What the targets install for themselves.
VENV := $(TARGET)/venv
TOOLS := $(TARGET)/tools

# A prebuilt RocksDB is linked if pkg-config finds one, or micromamba can install one here. `ROCKSDB=compile` never does.
OWN_ROCKSDB := $(or $(XDG_DATA_HOME),$(HOME)/.local/share)/surnia/rocksdb
export PKG_CONFIG_PATH := $(if $(PKG_CONFIG_PATH),$(PKG_CONFIG_PATH):)$(OWN_ROCKSDB)/lib/pkgconfig
FIND_ROCKSDB := PKG_CONFIG_PATH="$(PKG_CONFIG_PATH)" pkg-config --silence-errors --variable=libdir 'rocksdb >= 11'
# These are expanded in a recipe, and so after the target `rocksdb` has run.
PREBUILT = $(if $(filter compile,$(ROCKSDB)),,$(shell $(FIND_ROCKSDB) 2>/dev/null))
FEATURES = $(if $(PREBUILT),--features prebuilt-rocksdb)
# Only the command knows where that library is. The test programs have to be told.
FOR_TESTS = $(if $(PREBUILT),LD_LIBRARY_PATH="$(PREBUILT)$${LD_LIBRARY_PATH:+:$$LD_LIBRARY_PATH}")

# Without a PREFIX, the command goes where Cargo puts commands, and the completions where a user's shell looks.
ROOT := $(DESTDIR)$(or $(PREFIX),$(CARGO_HOME),$(HOME)/.cargo)
SHARE := $(DESTDIR)$(if $(PREFIX),$(PREFIX)/share,$(or $(XDG_DATA_HOME),$(HOME)/.local/share))
FOR_BASH := $(SHARE)/bash-completion/completions
FOR_FISH := $(SHARE)/fish/vendor_completions.d
FOR_ZSH := $(SHARE)/zsh/site-functions
# The command that `install-built` installs.
BINARY ?= $(TARGET)/release/surnia

PYTHON_FOLDERS := benchmarks tests/clients tests/conformance tests/differential
UNDER_TEST := SURNIA="$(TARGET)/debug/surnia"

.PHONY: demo build install install-built uninstall package lint conformance check-install
.PHONY: test test-page test-clients test-harnesses test-install command rust native rocksdb python

demo: rust
	$(CARGO) build --locked --package surnia-cli --no-default-features
	"$(TARGET)/debug/surnia" materialize examples/owls.ttl --inferred-only --to ttl
	"$(TARGET)/debug/surnia" query examples/owls.ttl --query examples/predators.rq

build: rust rocksdb
	$(CARGO) build --release --locked $(FEATURES)

install: build
	@$(MAKE) --no-print-directory install-built

install-built:
	mkdir -p "$(ROOT)/bin" "$(FOR_BASH)" "$(FOR_FISH)" "$(FOR_ZSH)"
	install "$(BINARY)" "$(ROOT)/bin/surnia"
	scripts/copy-rocksdb "$(BINARY)" "$(ROOT)/lib/surnia"
	"$(BINARY)" man --output "$(ROOT)/share/man/man1"
	"$(BINARY)" completions bash --output "$(FOR_BASH)/surnia"
	"$(BINARY)" completions fish --output "$(FOR_FISH)/surnia.fish"
	"$(BINARY)" completions zsh --output "$(FOR_ZSH)/_surnia"

uninstall:
	rm -f "$(ROOT)/bin/surnia" "$(ROOT)/share/man/man1/surnia.1" "$(ROOT)/share/man/man1"/surnia-*.1
	rm -f "$(FOR_BASH)/surnia" "$(FOR_FISH)/surnia.fish" "$(FOR_ZSH)/_surnia"
	rm -rf "$(ROOT)/lib/surnia"

package: rust python
	scripts/package

test: rust rocksdb
	$(FOR_TESTS) $(CARGO) test --locked --no-fail-fast $(FEATURES)

# The command for the tests in Python. It is built as `test` builds it, so that neither compiles anything again.
command: rust rocksdb
	$(CARGO) test --locked $(FEATURES) --no-run --test end_to_end

test-page: command python
	@scripts/set-up browser "$(VENV)"
	$(UNDER_TEST) "$(VENV)/bin/python" -m unittest tests.clients.test_page

test-clients: command python
	@scripts/set-up clients "$(VENV)"
	$(UNDER_TEST) "$(VENV)/bin/python" -m unittest tests.clients.test_clients tests.clients.test_store

test-harnesses: command python
	$(UNDER_TEST) python3 -m unittest discover -s benchmarks/tests -t .
	$(UNDER_TEST) python3 -m unittest discover -s tests/conformance/tests -t .
	$(UNDER_TEST) python3 -m unittest discover -s tests/differential/tests -t .

test-install: rust python
	@scripts/set-up installer
	scripts/check-install git --debug --no-default-features
	scripts/check-install crates --debug --no-default-features

# As `test-install`, but optimised and with the default features.
check-install: build python
	@scripts/set-up installer
	scripts/check-install git $(FEATURES)
	scripts/check-install crates $(FEATURES)

conformance: python
	$(if $(W3C),,$(error name the folder of the W3C's tests, as in `make conformance W3C=FOLDER`))
	@$(MAKE) --no-print-directory build
	python3 -m tests.conformance "$(W3C)" --surnia "$(TARGET)/release/surnia"

lint: rust rocksdb
	@scripts/set-up linters "$(VENV)" "$(TOOLS)"
	$(CARGO) fmt --check
	PATH="$(TOOLS)/bin:$$PATH" cargo-deny --locked check licenses bans sources
	$(CARGO) clippy --locked $(FEATURES) --all-targets -- -D warnings
	$(CARGO) clippy --locked --no-default-features --all-targets -- -D warnings
	RUSTDOCFLAGS="-D warnings" $(CARGO) doc --locked --package surnia --no-default-features --no-deps
	"$(VENV)/bin/ruff" check $(PYTHON_FOLDERS)
	"$(VENV)/bin/ruff" format --check $(PYTHON_FOLDERS)
	"$(VENV)/bin/mypy" --strict --exclude benchmarks/tests $(PYTHON_FOLDERS)

rust native python:
	@scripts/set-up $@

rocksdb: native
	@$(if $(filter compile,$(ROCKSDB)),,scripts/set-up rocksdb "$(OWN_ROCKSDB)")
