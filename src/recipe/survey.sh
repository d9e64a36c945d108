# shellcheck shell=dash
# Sources many buildfiles, each in a subshell, and runs no hook. Loaded after protocol.sh.
# Input: for each, a line with the swirl and a line with the file to source.
# Output: for each, its description if it got that far, then a \001 and a NUL.

# shellcheck disable=SC1090
while IFS='' read -r __swirl_directory && IFS='' read -r __swirl_file; do
	(
		__swirl_prepare "$__swirl_directory"
		set -- "$__swirl_directory"
		# A buildfile's exit trap runs after the redirection has ended.
		exec 3>&1 >/dev/null
		. "$__swirl_file" 3>&-
		__swirl_describe >&3
	) </dev/null
	printf '\001\0'
done
