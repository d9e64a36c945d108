# shellcheck shell=bash
complete -W "--help --version" prebuilt-archive
