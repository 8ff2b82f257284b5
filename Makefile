.PHONY: demo test lint policies bench bench-quick soak screenshots package fuzz

# Where scripts/install-tools puts what it does not install system-wide.
export PATH := $(or $(XDG_CACHE_HOME),$(HOME)/.cache)/cba/bin:$(PATH)

SHELL_SCRIPTS = $(shell git grep --untracked -lE '^\#!/.*[/ ](ba)?sh$$' -- ':!*.md' ':!*.rs')

demo:
	@scripts/install-tools build
	cargo run --locked --bin cba -- demo

test:
	@scripts/install-tools build test
	cargo test --locked --workspace

lint:
	@scripts/install-tools build lint
	cargo fmt --all --check
	rustfmt --edition 2024 --check fuzz/targets/*.rs
	cargo clippy --locked --workspace --all-targets -- -D warnings
	shellcheck $(SHELL_SCRIPTS)
	ruff format --check --quiet bench examples
	ruff check --quiet bench examples
	mypy --strict --cache-dir=/dev/null -p bench.compare
	mypy --strict --cache-dir=/dev/null examples
	luacheck --quiet --config bench/compare/wrk/.luacheckrc bench/compare/wrk
	scripts/check-monitoring
	cd web/assets && npm ci --ignore-scripts --no-audit --no-fund && npm run lint
	web/assets/node_modules/.bin/eslint --max-warnings 0 --config web/assets/eslint.config.js gateway/tests/e2e/browser

policies:
	@scripts/install-tools build
	scripts/build-policies

bench:
	bench/run

bench-quick:
	bench/run --quick

soak:
	scripts/soak

screenshots:
	@scripts/install-tools build test
	cargo build --locked --workspace --bin cba
	scripts/screenshots $(or $(CARGO_TARGET_DIR),target)/debug/cba

package:
	packaging/build-deb

# Each target runs for FUZZ_SECONDS. Without a sanitizer, which this safe code does not need, stable Rust is enough.
FUZZ_SECONDS = 60
fuzz:
	@command -v cargo-fuzz >/dev/null || { echo "Installing cargo-fuzz"; cargo install --locked cargo-fuzz; }
	for target in $$(cargo fuzz list); do \
		cargo fuzz run --sanitizer none $$target -- -max_total_time=$(FUZZ_SECONDS) -dict=fuzz/words.dict || exit 1; \
	done
