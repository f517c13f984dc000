# Everything with the store on disk uses the release profile, so that RocksDB is compiled once.
CARGO ?= cargo
TARGET := $(abspath $(or $(CARGO_TARGET_DIR),target))
VENV := $(TARGET)/venv
DEMO := $(CARGO) run --quiet --locked --package surnia-cli --no-default-features --

# Without a PREFIX, the command goes where Cargo puts commands, and the completions where a user's shell looks.
ROOT := $(DESTDIR)$(or $(PREFIX),$(CARGO_HOME),$(HOME)/.cargo)
SHARE := $(DESTDIR)$(if $(PREFIX),$(PREFIX)/share,$(or $(XDG_DATA_HOME),$(HOME)/.local/share))
FOR_BASH := $(SHARE)/bash-completion/completions
FOR_FISH := $(SHARE)/fish/vendor_completions.d
FOR_ZSH := $(SHARE)/zsh/site-functions
# The command that `install-built` installs.
BINARY ?= $(TARGET)/release/surnia

.PHONY: demo build install install-built uninstall package check-install test lint rust native

demo: rust
	$(CARGO) build --locked --package surnia-cli --no-default-features
	$(DEMO) materialize examples/owls.ttl --inferred-only --to ttl
	$(DEMO) query examples/owls.ttl --query examples/predators.rq

build: rust native
	$(CARGO) build --release --locked

install: build
	@$(MAKE) --no-print-directory install-built

install-built:
	mkdir -p "$(ROOT)/bin" "$(FOR_BASH)" "$(FOR_FISH)" "$(FOR_ZSH)"
	install "$(BINARY)" "$(ROOT)/bin/surnia"
	"$(BINARY)" man --output "$(ROOT)/share/man/man1"
	"$(BINARY)" completions bash --output "$(FOR_BASH)/surnia"
	"$(BINARY)" completions fish --output "$(FOR_FISH)/surnia.fish"
	"$(BINARY)" completions zsh --output "$(FOR_ZSH)/_surnia"

uninstall:
	rm -f "$(ROOT)/bin/surnia" "$(ROOT)/share/man/man1/surnia.1" "$(ROOT)/share/man/man1"/surnia-*.1
	rm -f "$(FOR_BASH)/surnia" "$(FOR_FISH)/surnia.fish" "$(FOR_ZSH)/_surnia"

package: rust
	scripts/package

# With the default features. `test` does the same in pure Rust, without optimization.
check-install: build
	@scripts/set-up installer
	scripts/check-install git
	scripts/check-install crates

test: rust native
	@scripts/set-up clients "$(VENV)"
	$(CARGO) test --release --locked
	SURNIA="$(TARGET)/release/surnia" python3 -m unittest discover -s benchmarks/tests -t .
	SURNIA="$(TARGET)/release/surnia" "$(VENV)/bin/python" -m unittest discover -s tests/clients -t .
	python3 -m unittest discover -s differential/tests -t .
	@scripts/set-up installer
	scripts/check-install git --debug --no-default-features
	scripts/check-install crates --debug --no-default-features

lint: rust native
	@scripts/set-up linters "$(VENV)"
	$(CARGO) fmt --check
	$(CARGO) clippy --release --locked --all-targets -- -D warnings
	$(CARGO) clippy --release --locked --no-default-features --all-targets -- -D warnings
	RUSTDOCFLAGS="-D warnings" $(CARGO) doc --release --locked --package surnia --no-default-features --no-deps
	"$(VENV)/bin/ruff" check benchmarks differential tests/clients
	"$(VENV)/bin/ruff" format --check benchmarks differential tests/clients
	"$(VENV)/bin/mypy" --strict --exclude benchmarks/tests benchmarks differential tests/clients

rust native:
	@scripts/set-up $@
