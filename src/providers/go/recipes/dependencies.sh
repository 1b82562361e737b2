#!/bin/bash
# Downloads what go.mod files require into /opt/synobuild/go-modules. Go checks each module against go.sum.
# A line that starts with "refusal" is for the host.
# Usage: dependencies.sh FOLDER... The manifests are in /.synobuild/tree, and each FOLDER is below that.
# shellcheck source=../../languages/recipes/access.sh
. "${0%/*}/../languages/access.sh"

go=/opt/synobuild/go/bin/go
known=/var/cache/synobuild/go
export GOMODCACHE=/opt/synobuild/go-modules GOCACHE=/.synobuild/work/cache GOPATH=/.synobuild/work/path \
    GOENV=$here/go.env NETRC=$here/netrc HOME=/.synobuild/work/home GOTOOLCHAIN=local GOFLAGS=-modcacherw GOSUMDB=off
mkdir -p $known $GOMODCACHE/cache/download $HOME
ln -s "$NETRC" $HOME/.netrc
proxy=$($go env GOPROXY)

download() {
    GOPROXY=$1 $go mod download 2>&1 | tee $said
}

for folder; do
    cd "/.synobuild/tree/$folder"
    download "file://$known,$proxy" && continue
    # A module that the script puts in place itself is not there yet.
    if grep -q 'go\.mod: no such file or directory' $said; then continue; fi
    # Another project's proxy may have left other bytes under the same name.
    if grep -q 'checksum mismatch' $said; then
        $go clean -modcache
        download "$proxy" && continue
    fi
    if grep -q 'checksum mismatch' $said; then
        echo "refusal checksum $folder $(sed -n 's/^.*verifying \(.*\): checksum mismatch.*/\1/p' $said | sed -n 1p)"
    elif grep -qE '^go: errors parsing|^malformed go\.sum|^go: .*malformed|updates to go\.mod needed|missing go\.sum entry' $said; then
        echo "refusal manifest $folder $(sed -n 1,2p $said | xargs -d '\n')"
    fi
    exit 1
done

rm -rf $GOMODCACHE/cache/vcs
mkdir -p $GOMODCACHE/cache/download
cd $GOMODCACHE/cache/download
# By rename, as another fetch may be reading.
find . -type f \( -name '*.zip' -o -name '*.mod' -o -name '*.info' \) | while IFS= read -r file; do
    cmp -s "$file" "$known/$file" && continue
    mkdir -p "$known/${file%/*}"
    draft=$(mktemp -p $known)
    cp "$file" "$draft"
    mv "$draft" "$known/$file"
done
