# Copy to .github/workflows/masstest.yml. Builds the tree in four shards, then merges them into one repository.
name: masstest
on: [push, pull_request]

jobs:
  build:
    runs-on: ubuntu-latest
    container:
      image: debian:trixie
      # Build roots need the right to mount, and overlayfs needs a volume to stand on.
      options: --privileged --volume /swirlbuild-cache
    strategy:
      fail-fast: false
      matrix:
        shard: [1, 2, 3, 4]
    env:
      SWIRLBUILD_CACHE: /swirlbuild-cache
      # The same maintainer everywhere, so that a dependency built by two shards is one package.
      DEBFULLNAME: swirlbuild CI
      DEBEMAIL: ci@example.org
    steps:
      - run: apt-get update && apt-get install -y --no-install-recommends ca-certificates git nodejs npm
      - uses: actions/checkout@v4
      - run: ./buildswirl --yes masstest --shard ${{ matrix.shard }}/4 --jobs 2 --report shard/report
      - if: always()
        run: mkdir -p repository shard && mv repository shard/
      - if: always()
        uses: actions/upload-artifact@v4
        with:
          name: shard-${{ matrix.shard }}
          path: shard
          include-hidden-files: true

  merge:
    needs: build
    runs-on: ubuntu-latest
    container: debian:trixie
    steps:
      - run: apt-get update && apt-get install -y --no-install-recommends ca-certificates git nodejs npm
      - uses: actions/checkout@v4
      - uses: actions/download-artifact@v4
        with:
          path: shards
      - run: ./buildswirl --yes repo add shards/*/repository
      - uses: actions/upload-artifact@v4
        with:
          name: repository
          path: repository
          # The build records are in repository/.swirlbuild.
          include-hidden-files: true
