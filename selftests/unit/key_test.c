// SPDX-License-Identifier: GPL-2.0
/* Fuzzes the header parser and the marker with cut and damaged frames, and checks
 * the kinds of packet.  kmod/keys.c holds the keys against the real dissector.
 */
#include "unit.h"

/* No header is aligned to more than two bytes, and UBSan holds the code to it. */
#pragma pack(push, 2)
#include <linux/skbuff.h>
#include <linux/icmpv6.h>
#include <linux/tcp.h>
#include "../../core/packet/encap.h"
#pragma pack(pop)

#include "../../core/packet/key.c"
#include "../../core/packet/kind.c"
#include "../../core/packet/encap.c"
#include "../../core/packet/mark.c"
#include "../kmod/keys_samples.h"

static struct net_device ethernet = { .type = ARPHRD_ETHER };
static struct pdrr_fragments fragments;
static struct sample sample;
static bool dissector_lies;

static u32 sample_random(void)
{
	return unit_random();
}

/* Steps over one IP header.  A BPF program may stand in for the kernel's
 * dissector and answer anything at all, so this one can too.
 */
static bool __skb_flow_dissect(void *net, const struct sk_buff *skb,
			       struct flow_dissector *dissector, void *target,
			       const void *data, __be16 proto, int offset,
			       int hlen, unsigned int flags)
{
	struct pdrr_cursor at = { .proto = proto, .offset = offset };
	struct pdrr_layer *layer = target;
	const union pdrr_ip *ip;
	union pdrr_ip buf;

	ip = pdrr_ip_at(skb, &at, &buf);
	layer->basic.ip_proto = pdrr_at_ipv4(&at) ? ip->v4.protocol : ip->v6.nexthdr;
	layer->control.thoff = offset + pdrr_ip_size(&at);
	if (dissector_lies && unit_random() % 2) {
		layer->basic.n_proto = htons(layers[unit_between(ETH, IP6)].ethertype);
		layer->control.flags = unit_random() % 8;
		if (unit_random() % 2)
			layer->control.thoff = 2 * unit_between(0, skb->len);
	}
	return true;
}

static void *copy_of(const u8 *bytes, size_t len)
{
	return memcpy(malloc(len), bytes, len);
}

static void fill_skb(struct sk_buff *skb, u32 linear)
{
	skb->data = copy_of(sample.bytes, linear);
	skb->paged = copy_of(sample.bytes + linear, skb->len - linear);
	skb->data_len = skb->len - linear;
}

static void free_skb(struct sk_buff *skb)
{
	free(skb->data);
	free(skb->paged);
}

int skb_ensure_writable(struct sk_buff *skb, u32 len)
{
	if (!EXPECT_RANGE(len, 1, skb->len))
		return -1;
	free_skb(skb);
	fill_skb(skb, len);
	return 0;
}

static struct sk_buff make_skb(u32 len, u32 linear)
{
	struct sk_buff skb = { .dev = &ethernet, .len = len, .network = ETH_HLEN };

	memcpy(&skb.protocol, sample.bytes + 2 * ETH_ALEN, ETH_TLEN);
	fill_skb(&skb, linear);
	return skb;
}

static void try_frame(u32 len)
{
	struct sk_buff skb = make_skb(len, unit_random() % 2 ? len : unit_between(0, len));
	u32 odd = unit_random() % 2 ? 0 : unit_random();
	struct pdrr_headers h;
	u8 dscp = odd >> 26;

	skb.gso = odd & 1;
	skb.shared = odd & 2;
	skb.hash = odd & 4;
	skb.vlan_tci = odd & 8;
	skb.ip_summed = odd & 16 ? CHECKSUM_COMPLETE : 0;
	if (odd & 32)
		skb.network = 2 * unit_between(0, len / 2 + 4);

	pdrr_read_headers(&fragments, &skb, &h);
	EXPECT(h.key.word[0] & (PDRR_KEY_IPV4 | PDRR_KEY_IPV6 | PDRR_KEY_L2));
	EXPECT_RANGE(pdrr_packet_kind(&skb, &h), PDRR_KIND_ORDINARY, PDRR_KIND_LOOKUP);
	if (odd & 64)
		EXPECT(pdrr_set_dscp(&skb, dscp) || skb.shared);
	else if (!skb.shared)
		EXPECT_EQ(pdrr_set_ce(&skb), !!(h.tos & INET_ECN_MASK));
	free_skb(&skb);
}

TEST(frames_cut_at_any_length_are_read_within_bounds)
{
	dissector_lies = true;
	for (int i = 0; i < 20 * ARRAY_SIZE(stacks); i++) {
		sample_make(&sample, stacks[i % ARRAY_SIZE(stacks)]);
		for (u32 len = 0; len <= sample.len; len++)
			try_frame(len);
	}
}

TEST(damaged_frames_are_read_within_bounds)
{
	int frames = getenv("PDRR_LONG") ? 3000000 : 100000;

	dissector_lies = true;
	for (int i = 0; i < frames; i++) {
		if (i % 8 == 0)
			sample_make(&sample, stacks[unit_random() % ARRAY_SIZE(stacks)]);
		sample_mutate(&sample);
		try_frame(i % 2 ? sample.len : unit_between(0, sample.len));
	}
}

/* Reads a sample that has @value in the two bytes at @offset. */
static enum pdrr_kind read_with(const u8 *stack, int offset, u16 value,
				struct pdrr_headers *h)
{
	enum pdrr_kind kind;
	struct sk_buff skb;

	dissector_lies = false;
	unit_state = 1;
	sample_make(&sample, stack);
	sample.bytes[offset] = value >> 8;
	sample.bytes[offset + 1] = value;
	skb = make_skb(sample.len, sample.len);
	pdrr_read_headers(&fragments, &skb, h);
	kind = pdrr_packet_kind(&skb, h);
	free_skb(&skb);
	return kind;
}

TEST(packets_have_their_kinds)
{
	enum { TYPE = 12, PPP = 20, PROTOCOL = 22, OVER4 = 34, OVER6 = 54 };
	static const struct {
		u8 stack[SAMPLE_LAYERS];
		int offset;
		u16 value;
		enum pdrr_kind kind;
	} rows[] = {
		{ { IP4, UDP }, TYPE, ETH_P_ARP, PDRR_KIND_CONTROL },
		{ { TAG, IP4, UDP }, TYPE + 4, ETH_P_PPP_DISC, PDRR_KIND_CONTROL },
		{ { TAG, IP4, UDP }, TYPE + 4, 38, PDRR_KIND_CONTROL },
		{ { IP4, UDP }, TYPE, 0x88b5, PDRR_KIND_ORDINARY },
		{ { PPPOE, IP4, UDP }, PPP, PPP_LCP, PDRR_KIND_CONTROL },
		{ { PPPOE, IP4, UDP }, PPP, PPP_IPCP, PDRR_KIND_CONTROL },
		{ { PPPOE, IP4, UDP }, PPP, PPP_COMP, PDRR_KIND_ORDINARY },
		{ { BATMAN, ETH, IP4, UDP }, TYPE + 2, 0x000f, PDRR_KIND_CONTROL },
		{ { BATMAN, ETH, IP4, UDP }, TYPE + 2, 0x410f, PDRR_KIND_ORDINARY },
		{ { IP4, UDP }, PROTOCOL, 89, PDRR_KIND_CONTROL },
		{ { IP4, UDP }, PROTOCOL, IPPROTO_ESP, PDRR_KIND_ORDINARY },
		{ { IP4, UDP }, OVER4 + 2, 67, PDRR_KIND_CONTROL },
		{ { IP6, UDP }, OVER6 + 2, 547, PDRR_KIND_CONTROL },
		{ { IP6, UDP }, OVER6 + 2, 6696, PDRR_KIND_CONTROL },
		{ { IP6, UDP }, OVER6, 6696, PDRR_KIND_ORDINARY },
		{ { IP4, UDP }, OVER4 + 2, 179, PDRR_KIND_ORDINARY },
		{ { IP4, TCP }, OVER4, 179, PDRR_KIND_CONTROL },
		{ { IP4, UDP }, OVER4, 53, PDRR_KIND_LOOKUP },
		{ { IP6, TCP }, OVER6 + 2, 53, PDRR_KIND_LOOKUP },
		{ { IP4, TCP }, OVER4 + 12, 0x5010, PDRR_KIND_ONGOING },
		{ { IP4, TCP }, OVER4 + 12, 0x5002, PDRR_KIND_ORDINARY },
		{ { IP6, TCP }, OVER6 + 12, 0x5012, PDRR_KIND_ORDINARY },
		{ { IP4, ECHO4 }, OVER4, 0x0800, PDRR_KIND_ORDINARY },
		{ { IP4, ECHO4 }, OVER4, 0x0304, PDRR_KIND_LOOKUP },
		{ { IP6, ECHO6 }, OVER6, 0x8000, PDRR_KIND_ORDINARY },
		{ { IP6, ECHO6 }, OVER6, 0x0200, PDRR_KIND_LOOKUP },
		{ { IP6, ECHO6 }, OVER6, 0x8700, PDRR_KIND_CONTROL },
		{ { IP6, ECHO6 }, OVER6, 0x8f00, PDRR_KIND_CONTROL },
	};
	struct pdrr_headers h;

	for (int i = 0; i < ARRAY_SIZE(rows); i++)
		if (!EXPECT_EQ(read_with(rows[i].stack, rows[i].offset, rows[i].value, &h),
			       rows[i].kind))
			printf("# in row %d\n", i);
}

TEST(a_pseudowire_that_begins_like_ip_is_not_taken_for_it)
{
	static const u8 stack[SAMPLE_LAYERS] = { BOTTOM, IP4, TCP };
	struct pdrr_headers h;

	read_with(stack, 20, 40, &h);
	EXPECT(h.key.word[0] & PDRR_KEY_IPV4);
	read_with(stack, 20, 0x1234, &h);
	EXPECT(h.key.word[0] & PDRR_KEY_L2);
}

TEST(tipc_has_a_flow_for_each_sending_node)
{
	static const u8 stack[SAMPLE_LAYERS] = { IP4, UDP };
	struct pdrr_headers h;

	read_with(stack, 12, ETH_P_TIPC, &h);
	EXPECT_EQ(h.key.word[4], ntohl(pdrr_load_be32(sample.bytes + ETH_HLEN + 12)));
}

TEST(other_traffic_to_the_vxlan_port_keeps_its_outer_key)
{
	static const u8 stack[SAMPLE_LAYERS] = { IP4, VXLAN, ETH, IP4, TCP };
	enum { FLAGS = 42, VNI_END = 48 };
	struct pdrr_headers h;

	read_with(stack, FLAGS, 0x8848, &h);
	EXPECT_EQ(pdrr_key_protocol(&h.key), IPPROTO_TCP);
	read_with(stack, FLAGS, 0x0820, &h);
	EXPECT_EQ(pdrr_key_protocol(&h.key), IPPROTO_TCP);
	read_with(stack, FLAGS, 0x2800, &h);
	EXPECT_EQ(pdrr_key_protocol(&h.key), IPPROTO_UDP);
	read_with(stack, VNI_END, 0x0001, &h);
	EXPECT_EQ(pdrr_key_protocol(&h.key), IPPROTO_UDP);
}
