#!/bin/bash
# Runs one line of the manual, then writes the variables and folder that the next line starts with to descriptor 3.
# Usage: manual-command.sh LINE
set -eo pipefail

eval "$1" 2>&1 3>&-
env -0 >&3
