# go.sum vouches for the modules. A toolchain was verified when it was fetched, and the checksum file covers it since.
export GOPROXY = file://$(SWIRL_DEPENDENCIES)/modules
export GOSUMDB = off
