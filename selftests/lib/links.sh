# SPDX-License-Identifier: GPL-2.0
# shellcheck shell=bash
# The links that real routers have, laid over the network of lib.sh.
#
# "over KIND" sends all that goes to the receiver's hosts through a device "upper",
# which rides on wan unless it is a tun or a veth.  The way back stays as it is.

# The addresses that begin every frame for the frames tool.
FRAME=${HOST_MAC//:/}026666666666

# needs MODULE...: skip the case on a kernel that lacks one.
needs()
{
	modprobe -qa "$@" || skip "this kernel lacks one of: $*"
}

# both_ends COMMAND...: @HERE, @THERE and @DEV stand for each end's own.
both_ends()
{
	local near=${*//@DEV/wan} far=${*//@DEV/eth0}

	near=${near//@HERE/1} far=${far//@HERE/2}
	ip -batch - <<<"${near//@THERE/2}"
	on receiver ip -batch - <<<"${far//@THERE/1}"
}

add_wireguard()
{
	local near far

	near=$(wg genkey) far=$(wg genkey)
	both_ends link add upper type wireguard
	wg set upper private-key <(echo "$near") peer "$(wg pubkey <<<"$far")" \
		endpoint 192.168.2.2:51820 allowed-ips 0.0.0.0/0,::/0
	on receiver wg set upper private-key <(echo "$far") listen-port 51820 \
		peer "$(wg pubkey <<<"$near")" allowed-ips 0.0.0.0/0,::/0
}

add_upper()
{
	local ends='local 192.168.2.@HERE remote 192.168.2.@THERE'
	local mac='address 02:00:00:00:00:0@HERE'

	case $1 in
	vlan)		both_ends link add upper link @DEV type vlan id 100 ;;
	qinq)		LOWEST=outer
			both_ends "link add outer up link @DEV type vlan proto 802.1ad id 200
				   link add upper link outer type vlan id 100" ;;
	ipip | sit | gre)
			both_ends link add upper type "$1" "$ends" ;;
	gretap)		both_ends link add upper "$mac" type gretap "$ends" key 7 ;;
	vxlan)		both_ends link add upper "$mac" type vxlan id 7 dstport 4789 \
				dev @DEV "$ends" ;;
	# Its encapsulation limit travels in an extension header.
	ip6tnl)		needs ip6_tunnel
			both_ends link add upper type ip6tnl mode any encaplimit 4 \
				local fd01:2::@HERE remote fd01:2::@THERE ;;
	wireguard)	add_wireguard ;;
	pppoe)		needs pppoe
			pppoe wan "$HOST_MAC"
			on receiver pppoe eth0 "$ROUTER_MAC"
			both_ends link set ppp0 name upper mtu 1492 ;;
	tun)		needs tun
			tun upper far
			ip link set far netns receiver name upper ;;
	veth)		ip link add upper "${@:2}" type veth \
				peer upper "${@:2}" address "$HOST_MAC" netns receiver ;;
	esac
}

# route_over NAMESPACE SIDE [PEER-MAC]: reach the hosts of that side through "upper".
route_over()
{
	on "$1" ip -batch - <<-END
		link set upper up
		${3:+neighbour replace 192.168.3.$2 lladdr $3 dev upper}
		${3:+neighbour replace fd01:3::$2 lladdr $3 dev upper}
		route replace 10.$2.0.0/16 dev upper ${3:+via 192.168.3.$2 onlink}
		route replace fd00:$2::/64 dev upper ${3:+via fd01:3::$2 onlink}
	END
}

# over KIND [OPTION...]
over()
{
	[[ ! ${LOWEST-} ]] || both_ends link del "$LOWEST" 2>/dev/null || true
	LOWEST=upper
	add_upper "$@"
	on receiver ip link set upper up
	case $1 in
	vlan | qinq | gretap | vxlan | veth)
		route_over router 2 "$HOST_MAC" ;;
	*)	route_over router 2 ;;
	esac
	settle
}

# add_ifb NAMESPACE DEV: all that arrives on the device goes through ifb0.
add_ifb()
{
	on "$1" ip link add ifb0 up type ifb
	on "$1" tc -batch - <<-END
		qdisc add dev $2 ingress
		filter add dev $2 ingress matchall action mirred egress redirect dev ifb0
	END
}

masquerade()
{
	nft 'table ip nat {
		chain out { type nat hook postrouting priority 100; oif wan masquerade; }
	}'
}

require_all_empty()
{
	require_equal "$({ tc -s qdisc show dev wan; tc -s class show dev wan; } |
		awk '$1 == "backlog" { print $2, $3 }' | sort -u)" "0b 0p" "every backlog"
}

# measure NAME COMMAND...: take in the JSON that a command prints, as NAME.KEY.
measure()
{
	"${@:2}" | flatjson | sed "s/^/$1./" >"$TMP/new"
	replace_set "$1"
}

# Turn lines of "IP-VERSION TOS SIZE" into UDP frames of one flow for each version.
udp_frames()
{
	awk -v frame="$FRAME" '$1 == 4 {
		# 21526 is the sum of the constant words.
		sum = 17664 + $2 + $3 + 21526
		printf "%s080045%02x%04x000000004011%04x0a0100010a020001",
			frame, $2, $3, 65535 - sum
		printf "27101389%04x0000 %d\n", $3 - 20, $3 + 14
	} $1 == 6 {
		printf "%s86dd6%02x12345%04x1140fd000001%024dfd000002%024d",
			frame, $2, $3 - 40, 1, 1
		printf "27101389%04xffff %d\n", $3 - 40, $3 + 14
	}'
}
