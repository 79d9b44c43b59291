# SPDX-License-Identifier: GPL-2.0
# shellcheck shell=bash
# A line with the provider's deep FIFO in each direction.  The router can shape uploads
# before they cross it, and downloads only afterwards.
#
#   sender ---- lan router wan ---- near modem far ---- eth0 receiver (netem, 40 ms)

# shellcheck source=selftests/lib/links.sh
source "$LIB/links.sh"

MODEM_RTT=40
MODEM_FIFO='bfifo limit 1500000'

# plug_modem: make wan, as a modem that is plugged in does.
plug_modem()
{
	ip -batch - <<-END
		link add wan address $ROUTER_MAC type veth peer near address $HOST_MAC netns modem
		$(link_commands wan 2 1 2 "$HOST_MAC" 10.2.0.0/16 fd00:2::/64)
	END
	link_commands near 2 2 1 "$ROUTER_MAC" 0.0.0.0/0 ::/0 | on modem ip -batch -
	modem_queue near
	# A real link carries no aggregates.
	ethtool -K wan tso off gso off >/dev/null
}

modem_queue()
{
	on modem tc -batch - <<-END
		qdisc add dev $1 root handle 1: htb default 1
		class add dev $1 parent 1: classid 1:1 htb rate 1gbit quantum 1514
		qdisc add dev $1 parent 1:1 $MODEM_FIFO
	END
}

add_modem()
{
	ip link del wan
	ip netns add modem
	on modem "$BASH" -c "$(declare -f quiet_stack); quiet_stack ipv4/ip_forward=1 \
		ipv6/conf/all/forwarding=1"
	on modem ip -batch - <<-END
		link add far address $ROUTER_MAC type veth peer eth0 address $HOST_MAC netns receiver
		$(link_commands far 3 1 2 "$HOST_MAC" 10.2.0.0/16 fd00:2::/64)
	END
	link_commands eth0 3 2 1 "$ROUTER_MAC" 0.0.0.0/0 ::/0 | on receiver ip -batch -
	on receiver ethtool -K eth0 tso off gso off >/dev/null
	modem_queue far
	plug_modem
	route_command add "$MODEM_RTT" | on receiver tc -batch -
	settle
}

# With a rate, netem keeps packets in order when its delay falls.
route_command()
{
	echo "qdisc $1 dev eth0 root netem limit 100000 rate 100gbit delay ${2}ms"
}

# modem_commands UP DOWN
modem_commands()
{
	printf 'class change dev %s classid 1:1 htb rate %smbit burst 1600 cburst 1600 quantum 1514\n' \
		far "$1" near "$2"
}

set_modem()
{
	modem_commands "$@" | on modem tc -batch -
}

# use_line UP DOWN RTT: fixed rates in Mbit/s, and an ifb for the downloads.
use_line()
{
	local MODEM_FIFO='pfifo limit 3000'

	if [[ ! -e /run/netns/modem ]]; then
		add_modem
		add_ifb router wan
	fi
	set_modem "$1" "$2"
	route_command change "$3" | on receiver tc -batch -
}

# shape_line KIND UP DOWN flows|hosts [OPTION...]: as "pdrrctl shape" does, in Mbit/s.
shape_line()
{
	local up=(flows) down=(flows)

	[[ $4 == flows ]] || up=(nat dual-srchost) down=(nat dual-dsthost)
	DEV=wan use_qdisc "$1" "${2}mbit" "${up[@]}" "${@:5}"
	DEV=ifb0 use_qdisc "$1" "${3}mbit" ingress "${down[@]}" "${@:5}"
}
