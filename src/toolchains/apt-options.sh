#!/bin/bash
# Prints those of the host's apt options that decide whether a mirror can be reached.

apt-config dump 2>/dev/null | grep -E '^Acquire::(Check-|Retries|https?::)' || true
