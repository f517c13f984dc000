# Everything with the store on disk uses the release profile, so that a RocksDB that must be compiled is compiled once.
CARGO ?= cargo
TARGET := $(abspath $(or $(CARGO_TARGET_DIR),target))
VENV := $(TARGET)/venv
DEMO := $(CARGO) run --quiet --locked --package surnia-cli --no-default-features --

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

.PHONY: demo build install install-built uninstall package check-install test lint rust native rocksdb

demo: rust
	$(CARGO) build --locked --package surnia-cli --no-default-features
	$(DEMO) materialize examples/owls.ttl --inferred-only --to ttl
	$(DEMO) query examples/owls.ttl --query examples/predators.rq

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

package: rust
	scripts/package

# With the default features. `test` does the same in pure Rust, without optimization.
check-install: build
	@scripts/set-up installer
	scripts/check-install git $(FEATURES)
	scripts/check-install crates $(FEATURES)

test: rust rocksdb
	@scripts/set-up clients "$(VENV)"
	$(FOR_TESTS) $(CARGO) test --release --locked $(FEATURES)
	SURNIA="$(TARGET)/release/surnia" python3 -m unittest discover -s benchmarks/tests -t .
	SURNIA="$(TARGET)/release/surnia" "$(VENV)/bin/python" -m unittest discover -s tests/clients -t .
	python3 -m unittest discover -s tests/differential/tests -t .
	@scripts/set-up installer
	scripts/check-install git --debug --no-default-features
	scripts/check-install crates --debug --no-default-features

lint: rust rocksdb
	@scripts/set-up linters "$(VENV)"
	$(CARGO) fmt --check
	$(CARGO) clippy --release --locked $(FEATURES) --all-targets -- -D warnings
	$(CARGO) clippy --release --locked --no-default-features --all-targets -- -D warnings
	RUSTDOCFLAGS="-D warnings" $(CARGO) doc --release --locked --package surnia --no-default-features --no-deps
	"$(VENV)/bin/ruff" check benchmarks tests/differential tests/clients
	"$(VENV)/bin/ruff" format --check benchmarks tests/differential tests/clients
	"$(VENV)/bin/mypy" --strict --exclude benchmarks/tests benchmarks tests/differential tests/clients

rust native:
	@scripts/set-up $@

rocksdb: native
	@$(if $(filter compile,$(ROCKSDB)),,scripts/set-up rocksdb "$(OWN_ROCKSDB)")
