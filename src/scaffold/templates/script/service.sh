#!/bin/sh

trap 'kill $!; exit 0' TERM
while :; do
    echo "$(date): $(cat /var/packages/@NAME@/etc/greeting)"
    sleep 3600 &
    wait
done
