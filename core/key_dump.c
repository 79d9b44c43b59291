// SPDX-License-Identifier: GPL-2.0
/* A flow key as netlink attributes, for the list of the heaviest flows. */
#include <net/netlink.h>

#include "../sch_pdrr.h"
#include "key.h"

static int pdrr_put_number(struct sk_buff *msg, int attribute, u64 value)
{
	return nla_put_u64_64bit(msg, attribute, value, TCA_PDRR_FLOW_PAD);
}

/* Returns 0 or -EMSGSIZE.  Traffic that is not IP has nothing to show. */
int pdrr_key_dump(struct sk_buff *msg, const struct pdrr_key *key)
{
	const void *src = &key->word[pdrr_key_is_long(key) ? 2 : 1];
	u8 protocol = pdrr_key_protocol(key);
	int size = sizeof(struct in_addr);

	if (key->word[0] & PDRR_KEY_IPV6)
		size = sizeof(struct in6_addr);
	else if (!(key->word[0] & PDRR_KEY_IPV4))
		return 0;

	if (nla_put(msg, TCA_PDRR_FLOW_SRC, size, src) ||
	    nla_put(msg, TCA_PDRR_FLOW_DST, size, src + size) ||
	    pdrr_put_number(msg, TCA_PDRR_FLOW_PROTOCOL, protocol))
		return -EMSGSIZE;

	/* IPsec has its SPI where the others have ports. */
	if (proto_ports_offset(protocol) || protocol == IPPROTO_ESP)
		return 0;
	return pdrr_put_number(msg, TCA_PDRR_FLOW_SPORT, pdrr_key_sport(key)) ?:
	       pdrr_put_number(msg, TCA_PDRR_FLOW_DPORT, pdrr_key_dport(key));
}
