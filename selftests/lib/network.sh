# SPDX-License-Identifier: GPL-2.0
# shellcheck shell=bash
# The three namespaces that lib.sh draws, and the qdiscs under test.

# The traffic tool addresses its frames to these.
ROUTER_MAC=02:00:00:00:00:01
HOST_MAC=02:00:00:00:00:02

# on NAMESPACE COMMAND...
on()
{
	nsenter --net="/run/netns/$1" "${@:2}"
}

# Static neighbours and a quiet IPv6 leave only the test's own packets on a link.
quiet_stack()
{
	local setting

	for setting in ipv4/tcp_no_metrics_save=1 ipv6/conf/default/{accept_dad=0,addr_gen_mode=1} \
		ipv6/conf/default/{router_solicitations=0,mldv2_unsolicited_report_interval=1} \
		"$@"; do
		echo "${setting#*=}" >"/proc/sys/net/${setting%=*}"
	done
}

# link_commands DEV SIDE OWN-NUMBER PEER-NUMBER PEER-MAC ROUTE4 ROUTE6
link_commands()
{
	echo "link set lo up
	      address add 192.168.$2.$3/24 dev $1
	      address add fd01:$2::$3/64 dev $1 nodad
	      link set $1 up
	      neighbour add 192.168.$2.$4 lladdr $5 dev $1
	      neighbour add fd01:$2::$4 lladdr $5 dev $1
	      route add $6 via 192.168.$2.$4
	      route add $7 via fd01:$2::$4"
}

# make_host NAME SIDE ROUTER-DEV [QUEUES]
make_host()
{
	local queues=${4:+numtxqueues $4 numrxqueues $4}

	ip netns add "$1"
	on "$1" "$BASH" -c "$(declare -f quiet_stack); quiet_stack ipv6/ip_nonlocal_bind=1"
	ip -batch - <<-END
		link add $3 address $ROUTER_MAC $queues type veth \
			peer eth0 address $HOST_MAC $queues netns $1
		$(link_commands "$3" "$2" 1 2 $HOST_MAC "10.$2.0.0/16" "fd00:$2::/64")
	END
	on "$1" ip -batch - <<-END
		$(link_commands eth0 "$2" 2 1 $ROUTER_MAC 0.0.0.0/0 ::/0)
		route add local 10.$2.0.0/16 dev lo
		route add local fd00:$2::/64 dev lo
	END
}

# A device that has just come up sends a few multicast reports, up to a second later.
settle()
{
	pause 1.1
}

# steer NAMESPACE DEV CPU-MASK: veth delivers on whichever CPU sends, so on two CPUs
# it would reorder a flow by itself.
steer()
{
	[[ ! -e /sys/devices/system/cpu/cpu1 ]] ||
		on "$1" unshare --mount sh -c "mount -t sysfs sysfs /sys &&
			echo $3 >/sys/class/net/$2/queues/rx-0/rps_cpus"
}

make_network()
{
	local tunnels=/proc/sys/net/core/fb_tunnels_only_for_init_net

	[[ ! ${PDRR_GUEST-} || ! -w $tunnels ]] || echo 1 >$tunnels
	quiet_stack ipv4/ip_forward=1 ipv6/conf/all/forwarding=1
	ip netns attach router $$
	make_host sender 1 lan
	make_host receiver 2 wan
	steer router lan 3
	steer receiver eth0 1
	set_rtt 20
	settle
}

# set_rtt MS...: the delay on the way back; with several, for source host 1, 2...
set_rtt()
{
	local ms host=0 netem='netem limit 100000 delay'

	{
		echo "qdisc replace dev eth0 root handle 9: pfifo"
		echo "qdisc del dev eth0 root"
		if (($# > 1)); then
			echo "qdisc add dev eth0 root handle 1: prio bands $(($# + 1))" \
				"priomap 0 0 0 0 0 0 0 0 0 0 0 0 0 0 0 0"
			for ms; do
				printf 'qdisc add dev eth0 parent 1:%x %s\n' \
					$((++host + 1)) "$netem ${ms}ms"
				printf 'filter add dev eth0 prio 1 protocol ip %s classid 1:%x\n' \
					"u32 match ip dst 10.1.0.$host" $((host + 1))
			done
		elif [[ $1 != 0 ]]; then
			echo "qdisc add dev eth0 root $netem ${1}ms"
		fi
	} | on receiver tc -batch -
}

# age_cake DEV: each queue of a new cake signals at once the first time that it is late, and
# ever after waits an interval.  People run the second kind.  So make every queue late.
age_cake()
{
	local tin tins

	tins=$(tc -s qdisc show dev "$1" root | awk '$1 == "thresh" { print NF - 1 }')
	for ((tin = 1; tin <= tins; tin++)); do
		traffic time=6 drain=0 age: udp fresh size=100 burst=24 pps=1200 inject "dev=$1" \
			"priority=$((1 << 16 | tin))" >/dev/null
		until [[ $(tc -s qdisc show dev "$1" root) == *'backlog 0b 0p'* ]]; do
			pause 3
		done
	done
	pause 1
}

# use_qdisc KIND RATE [OPTION...]: a new qdisc 1: on wan, or on $DEV.  One that has
# no shaper runs under htb, as 2:.  cake is "besteffort flows" unless told otherwise,
# and has been aged; new_cake has not.
use_qdisc()
{
	local kind=$1 rate=$2 dev=${DEV:-wan}

	shift 2
	tc qdisc del dev "$dev" root 2>/dev/null || true
	case $kind in
	pdrr | pdrr_mq)
		tc qdisc add dev "$dev" root handle 1: "$kind" bandwidth "$rate" "$@" ;;
	cake)	use_qdisc new_cake 500kbit "$@" flows egress
		age_cake "$dev"
		tc qdisc change dev "$dev" root cake bandwidth "$rate" besteffort flows "$@" ;;
	new_cake | cake_mq)
		TC_LIB_DIR=$TOP/build/bin tc qdisc add dev "$dev" root handle 1: "${kind#new_}" \
			bandwidth "$rate" besteffort flows "$@" ;;
	*)	tc -batch - <<-END
			qdisc add dev $dev root handle 1: htb default 1
			class add dev $dev parent 1: classid 1:1 htb rate $rate quantum 1514
			qdisc add dev $dev parent 1:1 handle 2: $kind $*
		END
	esac
}
