/* SPDX-License-Identifier: GPL-2.0 */
/* Enough of a socket buffer to run the header parser on the host.  The head and
 * the paged part are allocations of their exact size, so that ASan sees any
 * access beyond either.
 */
#ifndef _UNIT_LINUX_SKBUFF_H
#define _UNIT_LINUX_SKBUFF_H

#include <asm/byteorder.h>
#include <linux/if_ether.h>
#include <linux/kernel.h>
#include <linux/string.h>

#define __force
#define __packed	__attribute((packed))
#define __aligned(n)	__attribute((aligned(n)))
#define __read_mostly
#define noinline
#define BITS_PER_LONG	(8 * __SIZEOF_LONG__)
#define htons(x)	__cpu_to_be16(x)
#define ntohs(x)	__be16_to_cpu(x)
#define htonl(x)	__cpu_to_be32(x)
#define ntohl(x)	__be32_to_cpu(x)

#define VLAN_HLEN	4
#define VLAN_VID_MASK	0xfff

#define CHECKSUM_COMPLETE 2

struct vlan_hdr {
	__be16 h_vlan_TCI;
	__be16 h_vlan_encapsulated_proto;
};

struct net_device {
	u16 type;
};

struct sk_buff {
	struct sk_buff *next;
	struct {
		u8 data[20];
	} cb;
	struct net_device *dev;
	u8 *data, *paged;
	u32 len, data_len;
	int network;
	u32 hash;
	__wsum csum;
	__be16 protocol;
	u16 vlan_tci;
	u8 ip_summed;
	bool gso, shared;
};

#define skb_network_offset(skb)		((skb)->network)
#define skb_get_hash_raw(skb)		((skb)->hash)
#define skb_is_gso(skb)			((skb)->gso)
#define skb_shared(skb)			((skb)->shared)
#define skb_vlan_tag_present(skb)	((skb)->vlan_tci)
#define skb_vlan_tag_get_id(skb)	((skb)->vlan_tci & VLAN_VID_MASK)

static inline u64 rol64(u64 word, int shift)
{
	return word << shift | word >> (64 - shift);
}

static inline bool eth_type_vlan(__be16 type)
{
	return type == htons(ETH_P_8021Q) || type == htons(ETH_P_8021AD);
}

static inline u32 skb_headlen(const struct sk_buff *skb)
{
	return skb->len - skb->data_len;
}

static inline u8 *skb_network_header(const struct sk_buff *skb)
{
	return skb->data + skb->network;
}

static inline u8 *skb_tail_pointer(const struct sk_buff *skb)
{
	return skb->data + skb_headlen(skb);
}

/* Like the kernel's, this trusts @offset not to be negative. */
static inline void *skb_header_pointer(const struct sk_buff *skb, int offset,
				       int len, void *buf)
{
	int head = skb_headlen(skb);

	if (head - offset >= len)
		return skb->data + offset;
	if (offset > (int)skb->len - len)
		return NULL;
	for (int i = offset; i < offset + len; i++)
		((u8 *)buf)[i - offset] = i < head ? skb->data[i] : skb->paged[i - head];
	return buf;
}

/* The test's: moves the head, and makes exactly @len bytes of it linear. */
int skb_ensure_writable(struct sk_buff *skb, u32 len);

#endif
