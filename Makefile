# `make run` and `make test` are all that a fresh Debian machine needs.
# Pass flags on with ARGS, as in: make run ARGS="--site site.toml"

export PATH := $(HOME)/.cargo/bin:$(PATH)

.PHONY: run demo tracker deb build test lint bench setup shaders

run: build
	cargo run --release --locked --quiet --bin perigon -- run $(ARGS)

demo:
	@deploy/setup.sh demo
	cargo build --release --locked --workspace
	deploy/demo.sh $(ARGS)

tracker:
	@deploy/setup.sh tracker
	cargo build --release --locked --workspace

deb:
	@deploy/setup.sh tracker
	cargo build --profile dist --locked --workspace
	deploy/deb.sh

bench: build
	cargo run --release --locked --quiet --bin perigon -- bench $(ARGS)

build: setup
	cargo build --release --locked

# After an edit in shaders/wesl.
shaders: setup
	cargo run --locked --quiet --package perigon-shader-linker

setup:
	@deploy/setup.sh run

test:
	@deploy/setup.sh test
	cargo test --workspace --locked --no-fail-fast -- $(ARGS)

lint:
	@deploy/setup.sh lint
	cargo fmt --all --check
	cargo clippy --workspace --all-targets --locked -- -D warnings
	shellcheck deploy/*.sh deploy/debian/postinst deploy/debian/prerm tests/bench/*.sh .ci/run
	npm run --prefix installation/console --silent lint
