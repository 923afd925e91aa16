# ARCH, BOARD and CPUS choose the machine, as in: make run ARCH=arm64 CPUS=4
MACHINE = $(if $(ARCH),-arch $(ARCH)) $(if $(BOARD),-board $(BOARD)) $(if $(CPUS),-cpus $(CPUS))

# What `make dist` packs, as in: make dist PLATFORMS="linux/amd64 darwin/arm64"
PLATFORMS = $(shell go env GOHOSTOS)/$(shell go env GOHOSTARCH)
DIST = dist

.PHONY: run test test-long torture soak bench lint dist clean qemu bin/prolaag

run: bin/prolaag qemu
	@bin/prolaag run $(MACHINE) $(PKG)

# -count=1, because Go's test cache cannot see the kernels that the tests build.
# With a cold cache, the builds alone can take go test's default of ten minutes.
# GOGC trades memory for time, in the compiler and the explorer alike.
test: qemu
	GOGC=300 go test -count=1 -timeout 30m ./...

test-long: qemu
	PROLAAG_LONG=1 go test -count=1 -timeout 2h ./...

# As in: make torture BOOTS=100 SEED=5000
BOOTS = 1000
torture: qemu
	PROLAAG_BOOTS=$(BOOTS) PROLAAG_SEED=$(SEED) go test -count=1 -timeout 4h -v -run Torture ./tests

# As in: make soak BOARD=rpi3 BOOTS=500 SEED=1000
soak: qemu
	PROLAAG_SOAK=$(or $(BOARD),rpi3) PROLAAG_MACHINES=$(MACHINES) PROLAAG_BOOTS=$(BOOTS) PROLAAG_SEED=$(SEED) go test -count=1 -timeout 4h -v -run Soak ./tests

bench: bin/prolaag qemu
	@scripts/bench

lint:
	@scripts/lint

dist:
	@scripts/dist "$(DIST)" $(PLATFORMS)

clean:
	rm -rf bin dist

qemu:
	@scripts/need-qemu

bin/prolaag:
	@command -v go >/dev/null || { echo "Go is not installed: get it from https://go.dev/dl" >&2; exit 1; }
	@GOOS= GOARCH= go build -buildvcs=false -o $@ ./cmd/prolaag
