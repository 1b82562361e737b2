#!/bin/bash
# Runs a package step so that the owners which it sets are remembered, though no file gets them.
# An engine could set them for real, but then the two runners might differ.
export FAKEROOTDONTTRYCHOWN=1
exec "${0%/*}/fakeroot-sysv" --lib "${0%/*}/libfakeroot-sysv.so" --faked "${0%/*}/faked-sysv" -- "$@"
