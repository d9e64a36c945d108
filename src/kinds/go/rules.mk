export GOFLAGS += -trimpath -buildvcs=false $(addprefix -p=,$(GOMAXPROCS))
# The program at the top if there is one, else those under cmd/, else every one.
SWIRL_GO_PROGRAMS = $(shell for place in . ./cmd/... ./...; do \
	go list -e -f '{{if eq .Name "main"}}{{.ImportPath}}{{end}}' $$place 2>/dev/null | grep . && break; done)

override_dh_auto_configure:

override_dh_auto_build:
	go build -o debian/swirlbuild-programs/ $(SWIRL_MAKE_ARGS) $(or $(SWIRL_GO_PROGRAMS),./...)

override_dh_auto_test:
	go test -vet=off ./...

override_dh_auto_install:
	install -D -t $(SWIRL_STAGING)/usr/bin debian/swirlbuild-programs/*
