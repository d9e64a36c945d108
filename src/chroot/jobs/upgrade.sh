# shellcheck shell=sh
# Makes a new base from a copy of the old one.
open_root
apt_install -o Dpkg::Options::=--force-confnew --auto-remove dist-upgrade
keep_root
