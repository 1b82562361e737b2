[@NAME@]
title="@NAME@"
desc="@NAME@"
port_forward="yes"
dst.ports="8766/tcp"
