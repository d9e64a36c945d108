#!/bin/sh
# Usage: git-tarball.sh REPOSITORY tag|commit REFERENCE WORK_DIRECTORY TARBALL
# Checksum files cover the result, so its format must never change. It is not compressed, because
# compressors do change.
set -eu
repository=$1 kind=$2 reference=$3 work=$4 tarball=$5

# Only a local repository may have local submodules: a remote one could use them to read this machine.
case $repository in
/* | file:*) local_submodules=always ;;
*) local_submodules=user ;;
esac

# The user's settings still say how to reach a server, but not what a checkout looks like.
git() {
	GIT_ATTR_NOSYSTEM=1 command git -c core.autocrlf=false -c core.eol=lf -c core.symlinks=true \
		-c core.attributesFile=/dev/null -c core.hooksPath=/dev/null -c init.templateDir= \
		-c filter.lfs.process= -c filter.lfs.smudge= -c filter.lfs.required=false \
		-c protocol.file.allow="$local_submodules" "$@"
}

git init --quiet "$work"
cd "$work"
git remote add origin "$repository"
if [ "$kind" = tag ]; then
	reference=refs/tags/$reference
	refspec=$reference:$reference
else
	refspec=$reference
fi
# Plain HTTP servers cannot cut history short, and an abbreviated hash cannot be asked for.
git fetch --quiet --depth 1 origin "$refspec" || git fetch --quiet --tags origin
commit=$(git rev-parse --quiet --verify "$reference^{commit}") || {
	echo "the repository has no $kind $3" >&2
	exit 1
}
git checkout --quiet --detach "$commit"
git submodule --quiet update --init --recursive --checkout

time=$(git show --no-patch --no-show-signature --format=%ct "$commit")
cd ..
LC_ALL=C tar --create --format=gnu --sort=name --mtime="@$time" --owner=0 --group=0 --numeric-owner \
	--mode=u=rwX,go=rX,a-s --exclude=.git "${work##*/}" >"$tarball"
