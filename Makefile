# Everything with the store on disk uses the release profile, so that RocksDB is compiled once.
CARGO ?= cargo
TARGET := $(abspath $(or $(CARGO_TARGET_DIR),target))
VENV := $(TARGET)/venv
DEMO := $(CARGO) run --quiet --locked --package surnia-cli --no-default-features --

.PHONY: demo build install test lint rust native

demo: rust
	$(CARGO) build --locked --package surnia-cli --no-default-features
	$(DEMO) materialize examples/owls.ttl --inferred-only --to ttl
	$(DEMO) query examples/owls.ttl --query examples/predators.rq

build: rust native
	$(CARGO) build --release --locked

install: build
	install -d "$(or $(CARGO_HOME),$(HOME)/.cargo)/bin"
	install "$(TARGET)/release/surnia" "$(or $(CARGO_HOME),$(HOME)/.cargo)/bin"

test: rust native
	@scripts/set-up clients "$(VENV)"
	$(CARGO) test --release --locked
	SURNIA="$(TARGET)/release/surnia" python3 -m unittest discover -s benchmarks/tests -t .
	SURNIA="$(TARGET)/release/surnia" "$(VENV)/bin/python" -m unittest discover -s tests/clients -t .
	python3 -m unittest discover -s differential/tests -t .

lint: rust native
	@scripts/set-up linters "$(VENV)"
	$(CARGO) fmt --check
	$(CARGO) clippy --release --locked --all-targets -- -D warnings
	$(CARGO) clippy --release --locked --no-default-features --all-targets -- -D warnings
	"$(VENV)/bin/ruff" check benchmarks differential tests/clients
	"$(VENV)/bin/ruff" format --check benchmarks differential tests/clients
	"$(VENV)/bin/mypy" --strict --exclude benchmarks/tests benchmarks differential tests/clients

rust native:
	@scripts/set-up $@
