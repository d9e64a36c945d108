#!/bin/bash
# Usage: shlibdeps.sh STAGING_DIRECTORY PACKAGE
# Works out the dependencies of files that others built. dpkg-shlibdeps gives up on all of them for one that is for
# another machine or lacks a library, as a plug-in for another system does. So it gets only those that can run.
set -eu
format_of() { sed -n 's/.*file format //p' | head -n 1; }
native=$(objdump -f /bin/sh | format_of)
known=$({ /sbin/ldconfig -p | awk '{ print $1 }' && find "$1" -name '*.so*' -printf '%f\n'; })
files=()

while IFS='' read -rd '' file; do
	if ! headers=$(objdump -p "$file" 2>/dev/null) || [ "$(format_of <<<"$headers")" != "$native" ]; then continue; fi
	needed=$(awk '$1 == "NEEDED" { print $2 }' <<<"$headers")
	missing=$(grep -vxFf <(echo "$known") <<<"$needed" | paste -sd' ')
	[ -n "$missing" ] || [ -z "$needed" ] || files+=("-e$file")
done < <(find "$1" -type f -size +0 \( -perm /111 -o -name '*.so*' -o -name '*.node' \) -exec \
	perl -e 'for (@ARGV) { open my $file, "<", $_ or next; read $file, my $start, 4; print "$_\0" if $start eq "\x7fELF" }' {} +)

[ ${#files[@]} -gt 0 ] || exit 0
mapfile -t directories < <(find "$1" -name '*.so*' -printf "-l$PWD/%h\\n" | sort -u)
# dpkg-shlibdeps knows the top of a package by this directory.
mkdir -p "$1/DEBIAN"
# It reads all that objdump prints, which for a large program is mostly its own functions and their relocations.
sieve=$PWD/debian/swirlbuild-sieve
mkdir -p "$sieve"
cat >"$sieve/objdump" <<'END'
#!/bin/bash
/usr/bin/objdump "$@" | LC_ALL=C grep -avE '^[0-9a-f]+ (.{5}DF \.text\s|R_\w+_(RELATIVE|64|ABS64|GLOB_DAT|JUMP_SLOT) )'
exit "${PIPESTATUS[0]}"
END
chmod +x "$sieve/objdump"
PATH=$sieve:$PATH dpkg-shlibdeps "-Tdebian/$2.substvars" "-x$2" --ignore-missing-info --warnings=0 "${directories[@]}" "${files[@]}"
