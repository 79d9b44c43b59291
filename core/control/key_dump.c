// SPDX-License-Identifier: GPL-2.0
/* A flow key as netlink attributes, for the list of the fastest flows. */
#include <net/netlink.h>

#include "key_dump.h"
#include "request.h"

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
	    pdrr_put(msg, TCA_PDRR_FLOW_PROTOCOL, protocol))
		return -EMSGSIZE;

	/* IPsec has its SPI where the others have ports. */
	if (proto_ports_offset(protocol) || protocol == IPPROTO_ESP)
		return 0;
	return pdrr_put(msg, TCA_PDRR_FLOW_SPORT, pdrr_key_sport(key)) ?:
	       pdrr_put(msg, TCA_PDRR_FLOW_DPORT, pdrr_key_dport(key));
}
