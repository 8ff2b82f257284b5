.PHONY: demo test lint policies

# Where scripts/install-tools puts what it does not install system-wide.
export PATH := $(PATH):$(or $(XDG_CACHE_HOME),$(HOME)/.cache)/cba/bin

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
	cargo clippy --locked --workspace --all-targets -- -D warnings
	shellcheck $(SHELL_SCRIPTS)
	promtool check rules ops/alerts.yml
	promtool test rules ops/alerts.test.yml

policies:
	@scripts/install-tools build
	scripts/build-policies
