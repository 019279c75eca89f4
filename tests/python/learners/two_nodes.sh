#!/usr/bin/env bash
# Starts a Ray cluster of two nodes, and runs a command on its head. Usage: two_nodes.sh FOLDER COMMAND...
# test_learners.py runs it in new network and process namespaces, so it has no way out and nothing outlives it.
set -euo pipefail
folder=$1
shift
if [ "$$" != 1 ] || [ -n "$(ip -o address)" ]; then
  echo "Refusing to start Ray: this is not a new, empty namespace." >&2
  exit 1
fi

unshare --net sleep infinity &
second=$!
until [ "$(readlink "/proc/$second/ns/net")" != "$(readlink /proc/1/ns/net)" ]; do sleep 0.05; done
on_second() { nsenter --target "$second" --net "$@"; }

ip link add first type veth peer name second netns "$second"
ip address add 192.0.2.1/30 dev first
on_second ip address add 192.0.2.2/30 dev second
for link in lo first; do ip link set "$link" up; done
for link in lo second; do on_second ip link set "$link" up; done
[ -z "$(ip route show default)$(on_second ip route show default)" ]

export RAY_USAGE_STATS_ENABLED=0 RAY_raylet_start_wait_time_s=120 RAY_worker_register_timeout_seconds=300
# The nodes of a cluster must share a token. This one lasts as long as they do.
RAY_AUTH_TOKEN=$(python -c 'import secrets; print(secrets.token_hex(32))')
export RAY_AUTH_TOKEN
# With one CPU on each node, two env runners must go one to each.
small=(--num-cpus 1 --object-store-memory 100000000 --disable-usage-stats)
# A node gives its agents only 15 s to say which ports they chose, which a busy machine can miss.
small+=(--dashboard-agent-grpc-port 6380 --dashboard-agent-listen-port 6381)
small+=(--metrics-export-port 6382 --runtime-env-agent-port 6383)
ray start --head --node-ip-address 192.0.2.1 --port 6379 --include-dashboard false --temp-dir "$folder" "${small[@]}"
on_second ray start --address 192.0.2.1:6379 --node-ip-address 192.0.2.2 "${small[@]}"
RAY_ADDRESS=192.0.2.1:6379 "$@"
