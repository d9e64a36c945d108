# go.sum vouches for the modules. A toolchain was verified when it was fetched, and the checksum file covers it since.
# Only with a proxy that is a directory does Go not insist on looking the toolchain up again.
export GOMODCACHE = $(SWIRL_DEPENDENCIES)/modules
export GOPROXY = file://$(GOMODCACHE)/cache/download
export GOSUMDB = off
