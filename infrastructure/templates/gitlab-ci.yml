# Copy to .gitlab-ci.yml. Builds the tree in four shards, then merges them into one repository.
# Build roots need the right to mount, so the runner has to be privileged.
default:
  image: debian:trixie
  before_script:
    - apt-get update && apt-get install -y --no-install-recommends ca-certificates git nodejs npm

variables:
  # overlayfs needs a volume to stand on, and the builds directory is one.
  SWIRLBUILD_CACHE: $CI_BUILDS_DIR/swirlbuild-cache
  # The same maintainer everywhere, so that a dependency built by two shards is one package.
  DEBFULLNAME: swirlbuild CI
  DEBEMAIL: ci@example.org

build:
  stage: build
  parallel: 4
  script:
    - ./buildswirl --yes masstest --shard "$CI_NODE_INDEX/$CI_NODE_TOTAL" --jobs 2 --report "shards/$CI_NODE_INDEX/report"
  after_script:
    - mkdir -p repository "shards/$CI_NODE_INDEX" && mv repository "shards/$CI_NODE_INDEX/"
  artifacts:
    when: always
    paths: [shards]
    reports:
      junit: shards/*/report/junit.xml

merge:
  stage: deploy
  script:
    - ./buildswirl --yes repo add shards/*/repository
  artifacts:
    paths: [repository]
