#!/bin/bash
# Makes or removes two network namespaces, NAME-1 and NAME-2, at 10.77.0.1 and 10.77.0.2. They reach only each other.
# Usage: swarm-network.sh up|down NAME
set -eu
export PATH=$PATH:/usr/sbin:/sbin

if [[ $1 == down ]]; then
    ip netns delete "$2-1"
    exec ip netns delete "$2-2"
fi
ip netns add "$2-1"
ip netns add "$2-2"
ip link add wire netns "$2-1" type veth peer name wire netns "$2-2"
for node in 1 2; do
    ip -n "$2-$node" address add "10.77.0.$node/24" dev wire
    ip -n "$2-$node" link set wire up
    ip -n "$2-$node" link set lo up
done
