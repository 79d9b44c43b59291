// SPDX-License-Identifier: GPL-2.0
/* Overhead, minimum size and cell framing.
 *
 * Lengths start from skb->len, not from qdisc_pkt_len(), so that a size table
 * for the same link is not charged on top.
 */
#include <linux/tcp.h>

#include "encap.h"
#include "wire.h"

#define PDRR_ATM_PAYLOAD	48
#define PDRR_ATM_CELL		53
/* PTM adds a byte to each codeword of this many. */
#define PDRR_PTM_PAYLOAD	64
#define PDRR_MIN_MTU		64

void pdrr_wire_set(struct pdrr_wire *w, const struct pdrr_settings *set)
{
	s64 overhead = set->overhead;

	w->raw = overhead == PDRR_OVERHEAD_RAW;
	w->overhead = w->raw ? 0 : overhead;
	w->mpu = set->mpu;
	w->framing = set->atm;
	w->plain_len = w->raw && !w->mpu && w->framing == PDRR_NOATM ? PDRR_MAX_LEN : 0;
}

/* @len is within PDRR_MAX_LEN of zero. */
static u32 pdrr_frame(const struct pdrr_wire *w, int len)
{
	u32 bytes = max_t(int, len + w->overhead, w->mpu ?: 1);

	if (w->framing == PDRR_ATM)
		return DIV_ROUND_UP(bytes, PDRR_ATM_PAYLOAD) * PDRR_ATM_CELL;
	if (w->framing == PDRR_PTM)
		return bytes + DIV_ROUND_UP(bytes, PDRR_PTM_PAYLOAD);
	return bytes;
}

/* The layer 2 header that the overhead replaces.  It includes VLAN tags, which are
 * in the packet on one device and beside it on the next.
 */
static int pdrr_l2_bytes(const struct sk_buff *skb)
{
	struct pdrr_cursor at;

	if (!eth_type_vlan(skb->protocol))
		return skb_network_offset(skb);
	pdrr_cursor_init(skb, &at);
	pdrr_skip_vlans(skb, &at);
	return at.offset;
}

/* The bytes that each segment of a super-packet repeats; 0 if unknown. */
static int pdrr_repeated_bytes(const struct sk_buff *skb)
{
	u32 type = skb_shinfo(skb)->gso_type;
	const struct tcphdr *tcp;
	struct tcphdr buf;
	int offset = 0;

	if (skb->encapsulation)
		offset = skb_inner_transport_offset(skb);
	else if (skb_transport_header_was_set(skb))
		offset = skb_transport_offset(skb);
	if (offset <= 0)
		return 0;

	if (type & SKB_GSO_UDP_L4)
		return offset + sizeof(struct udphdr);
	if (!(type & (SKB_GSO_TCPV4 | SKB_GSO_TCPV6)))
		return offset;
	tcp = skb_header_pointer(skb, offset, sizeof(buf), &buf);
	return tcp ? offset + __tcp_hdrlen(tcp) : offset;
}

/* gso_segs may come from a guest, so the segments are counted here. */
static u64 pdrr_frame_segments(const struct pdrr_wire *w, const struct sk_buff *skb, int len,
			       int l2)
{
	const struct skb_shared_info *info = skb_shinfo(skb);
	int headers = pdrr_repeated_bytes(skb);
	u32 size = info->gso_size, full;

	if (headers >= len)
		return pdrr_frame(w, len - l2);
	if (size == GSO_BY_FRAGS)
		size = DIV_ROUND_UP(len - headers, info->gso_segs ?: 1);
	full = (len - headers - 1) / size;
	return (u64)full * pdrr_frame(w, headers + size - l2) +
	       pdrr_frame(w, len - full * size - l2);
}

u32 pdrr_wire_adjust(const struct pdrr_wire *w, const struct sk_buff *skb)
{
	int len = min_t(u32, skb->len, PDRR_MAX_LEN);
	int l2 = w->raw ? 0 : pdrr_l2_bytes(skb);
	u64 bytes;

	if (w->plain_len)
		bytes = qdisc_pkt_len(skb) ?: 1;
	else if (skb_is_gso(skb))
		bytes = pdrr_frame_segments(w, skb, len, l2);
	else
		bytes = pdrr_frame(w, len - l2);
	return min_t(u64, bytes, PDRR_MAX_LEN);
}

u32 pdrr_wire_mtu(const struct pdrr_wire *w, const struct net_device *dev)
{
	u32 len = min_t(u32, READ_ONCE(dev->mtu), PDRR_MAX_LEN);

	if (w->raw)
		len += dev->hard_header_len;
	return clamp_t(u32, pdrr_frame(w, len), PDRR_MIN_MTU, PDRR_MAX_LEN);
}
