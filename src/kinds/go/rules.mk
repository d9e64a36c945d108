export GOFLAGS += -trimpath -buildvcs=false $(addprefix -p=,$(GOMAXPROCS))

override_dh_auto_configure:

override_dh_auto_build:
	sh debian/swirlbuild-go.sh $(SWIRL_DIRECTORY) $(if $(SWIRL_GO_STAMPS),-ldflags='$(SWIRL_GO_STAMPS)') $(SWIRL_MAKE_ARGS)

override_dh_auto_test:
	cd $(SWIRL_DIRECTORY) && go test -count=1 -vet=off ./...

override_dh_auto_install:
	install -D -t $(SWIRL_STAGING)/usr/bin debian/swirlbuild-programs/*
