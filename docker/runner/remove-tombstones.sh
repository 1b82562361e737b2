#!/bin/sh
# Removes those of the named links that stand for a deleted path.
exec find "$@" -maxdepth 0 -lname /.synobuild/deleted -delete
