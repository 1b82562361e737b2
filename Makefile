# The tests take the parts that must be downloaded from this store.
SEED := $(CURDIR)/.cache/seed
SERVERS := .cache/servers
STAND_INS := .cache/stand-ins

.PHONY: example build install tools seed seed-store test bench lint format clean

example: build
	bash tools/install-tools.sh build
	bin/synobuild -p x64 -v 5.0 myproject

build: node_modules/.package-lock.json
	node tools/bundle.mjs

node_modules/.package-lock.json: package-lock.json
	npm ci --ignore-scripts

install: build
	bash tools/install-tools.sh build
	npm install --global .

tools:
	bash tools/install-tools.sh test

$(STAND_INS): $(wildcard tools/stand-in/*) | tools
	bash tools/stand-in/make.sh $@

$(SERVERS): | tools
	bash tools/unpack-servers.sh $@

# Each part keeps about one core busy.
seed: build tools
	$(MAKE) --no-print-directory -j2 -o build -o tools $(STAND_INS) seed-store $(SERVERS)

seed-store: build tools
	SYNOBUILD_HOME="$(SEED)" bin/synobuild env deploy --runner local --toolchain open -p x64 -v 5.0
	SYNOBUILD_HOME="$(SEED)" bin/synobuild rehearse --runner local --prepare

test: seed
	npx jest $(TESTS)

# PEER names a working checkout of Synology's pkgscripts-ng to compare with.
bench: seed
	node tools/bench/run.mjs $(CASES)

lint: node_modules/.package-lock.json tools
	npx tsc
	npx eslint .
	npx prettier --check --log-level warn src test tools web/*.js
	bash tools/shellcheck.sh

format: node_modules/.package-lock.json
	npx prettier --write --log-level warn src test tools web/*.js

clean:
	rm -rf dist result_spk
