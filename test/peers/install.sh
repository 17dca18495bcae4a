#!/usr/bin/env bash
# Installs the outside programs that `npm run test:all` and `npm run bench` drive.
# Usage: install.sh [PEER...]   (default: all). What is cached or on PATH is left as it is.
set -euo pipefail

cache="${GANTRY_PEER_CACHE:-$HOME/.cache/gantry}"
mkdir -p "$cache/bin"
export PATH="$PATH:/usr/sbin:$cache/bin"

say() { printf 'peers: %s\n' "$*"; }
have() { command -v "$1" >/dev/null; }
need() { have "$1" || { say "$1 is needed to install $2, and is not on PATH" >&2; exit 1; }; }

install_debian() {
  local missing=() pair
  for pair in dcmdump:dcmtk Orthanc:orthanc dciodvfy:dicom3tools promtool:prometheus \
    etcd:etcd-server buildah:buildah ip:iproute2 chromium:chromium openssl:openssl \
    curl:curl pgrep:procps pgbouncer:pgbouncer eatmydata:eatmydata mkfs.ext4:e2fsprogs; do
    have "${pair%%:*}" || missing+=("${pair##*:}")
  done
  [ -e /usr/share/orthanc/plugins/libOrthancDicomWeb.so ] || missing+=(orthanc-dicomweb)
  compgen -G '/usr/lib/postgresql/*/bin/initdb' >/dev/null || missing+=(postgresql)
  [ ${#missing[@]} -gt 0 ] || return 0
  need apt-get "${missing[*]}"
  say "installing Debian packages: ${missing[*]}"
  local sudo=()
  [ "$(id -u)" = 0 ] || sudo=(sudo)
  "${sudo[@]}" apt-get update -qq
  # RUNLEVEL=1 keeps the packages from starting their daemons.
  "${sudo[@]}" env DEBIAN_FRONTEND=noninteractive RUNLEVEL=1 \
    apt-get install -y -qq --no-install-recommends "${missing[@]}" >/dev/null
}

install_python() {
  local requirements
  requirements="$(dirname "$0")/requirements.txt"
  cmp -s "$requirements" "$cache/venv/requirements.txt" && return 0
  need python3 "the Python peers"
  say "installing the Python peers"
  [ -x "$cache/venv/bin/pip" ] || python3 -m venv "$cache/venv"
  "$cache/venv/bin/pip" install -q -r "$requirements"
  cp "$requirements" "$cache/venv/requirements.txt"
}

# maven_libs NAME GROUP:ARTIFACT:VERSION...   fills $cache/NAME/libs
maven_libs() {
  local name=$1 dependencies='' coordinate group artifact version
  shift
  [ "$(cat "$cache/$name/installed" 2>/dev/null)" = "$*" ] && return 0
  need mvn "$name"
  say "fetching $name with Maven"
  rm -rf "${cache:?}/$name"
  mkdir -p "$cache/$name"
  for coordinate in "$@"; do
    IFS=: read -r group artifact version <<<"$coordinate"
    dependencies+="<dependency><groupId>$group</groupId><artifactId>$artifact</artifactId>"
    dependencies+="<version>$version</version></dependency>"
  done
  cat >"$cache/$name/pom.xml" <<POM
<project><modelVersion>4.0.0</modelVersion>
<groupId>peers</groupId><artifactId>$name</artifactId><version>1</version>
<dependencies>$dependencies</dependencies></project>
POM
  (cd "$cache/$name" && mvn -q -B dependency:copy-dependencies -DoutputDirectory=libs)
  echo "$*" >"$cache/$name/installed"
}

install_kafka() {
  maven_libs kafka org.apache.kafka:kafka_2.13:4.4.0 org.slf4j:slf4j-simple:1.7.36
}

install_hapi() {
  maven_libs hapi ca.uhn.hapi.fhir:hapi-fhir-{validation,structures-r5,caching-caffeine}:9.0.0
}

# go_install PROGRAM PACKAGE@VERSION
go_install() {
  have "$1" && return 0
  need go "$1"
  say "building $1"
  CGO_ENABLED=0 GOBIN="$cache/bin" go install -ldflags '-s -w' "$2"
}

install_s3() { go_install gofakes3 github.com/johannesboyne/gofakes3/cmd/gofakes3@v1.2.0; }
install_helm() { go_install helm helm.sh/helm/v4/cmd/helm@v4.3.2; }

enter_empty_go_module() {
  need go "$1"
  rm -rf "$cache/src/$1"
  mkdir -p "$cache/src/$1"
  cd "$cache/src/$1"
  go mod init "peers/$1" 2>/dev/null
}

install_kubernetes() (
  have kube-apiserver && have kube-controller-manager && have kubectl && return 0
  say "building kube-apiserver, kube-controller-manager and kubectl (about 9 minutes)"
  enter_empty_go_module kubernetes
  local version=v1.37.2 manifest module
  manifest=$(go mod download -json "k8s.io/kubernetes@$version" | sed -n 's/.*"GoMod": "\(.*\)".*/\1/p')
  go mod edit -require "k8s.io/kubernetes@$version"
  # Kubernetes points its own modules at ./staging, which a module download does not hold.
  for module in $(sed -n 's|^\s*\(k8s.io/[^ ]*\) => ./staging.*|\1|p' "$manifest"); do
    go mod edit -replace "$module=$module@v0.${version#v1.}"
  done
  CGO_ENABLED=0 go build -mod=mod -o "$cache/bin/" \
    -ldflags "-s -w -X k8s.io/component-base/version.gitVersion=$version" \
    k8s.io/kubernetes/cmd/{kube-apiserver,kube-controller-manager,kubectl}
)

install_jaeger() (
  have jaeger && return 0
  say "building jaeger (about 5 minutes)"
  enter_empty_go_module jaeger
  go get -tool github.com/jaegertracing/jaeger/cmd/jaeger@v1.75.0 2>/dev/null
  CGO_ENABLED=0 go build -ldflags '-s -w' -o "$cache/bin/" github.com/jaegertracing/jaeger/cmd/jaeger
)

# Each released format's own build, from the repository's history, for the upgrade test.
install_releases() {
  local root commit built
  root=$(cd "$(dirname "$0")/../.." && pwd)
  while read -r commit; do
    built="$cache/releases/$commit"
    [ -e "$built/installed" ] && continue
    need git "release $commit"
    git -C "$root" cat-file -e "$commit" || { say "release $commit needs a clone with its history" >&2; exit 1; }
    say "building release $commit"
    rm -rf "$built"
    mkdir -p "$built"
    git -C "$root" archive "$commit" | tar -x -C "$built"
    node "$built/scripts/setup.mjs" </dev/null
    touch "$built/installed"
  done <"$root/test/upgrade/releases.txt"
}

[ $# -gt 0 ] || set -- debian python kafka hapi s3 kubernetes helm jaeger releases
for peer in "$@"; do "install_$peer"; done
