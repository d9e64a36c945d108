#!/bin/sh
# Prints the arguments that dpkg cannot unpack.
for deb; do
	dpkg-deb --fsys-tarfile "$deb" >/dev/null 2>&1 || echo "$deb"
done
