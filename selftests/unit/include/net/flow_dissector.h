/* SPDX-License-Identifier: GPL-2.0 */
/* The flow dissector's interface, for the host.  The test supplies the answers. */
#ifndef _UNIT_NET_FLOW_DISSECTOR_H
#define _UNIT_NET_FLOW_DISSECTOR_H

#include <linux/skbuff.h>

#define FLOW_DIS_IS_FRAGMENT		1
#define FLOW_DIS_FIRST_FRAG		2
#define FLOW_DIS_ENCAPSULATION		4
#define FLOW_DISSECTOR_F_PARSE_1ST_FRAG	1
#define FLOW_DISSECTOR_F_STOP_AT_ENCAP	4

enum {
	FLOW_DISSECTOR_KEY_CONTROL,
	FLOW_DISSECTOR_KEY_BASIC,
	FLOW_DISSECTOR_KEY_GRE_KEYID,
	FLOW_DISSECTOR_KEY_MAX
};

struct flow_dissector {
	u32 used_keys;
	u16 offset[FLOW_DISSECTOR_KEY_MAX];
};

struct flow_dissector_key_control {
	u16 thoff;
	u32 flags;
};

struct flow_dissector_key_basic {
	__be16 n_proto;
	u8 ip_proto;
};

struct flow_dissector_key_keyid {
	__be32 keyid;
};

static bool __skb_flow_dissect(void *net, const struct sk_buff *skb,
			       struct flow_dissector *dissector, void *target,
			       const void *data, __be16 proto, int offset,
			       int hlen, unsigned int flags);

#endif
