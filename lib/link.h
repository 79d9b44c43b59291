/* SPDX-License-Identifier: GPL-2.0 */
/* Network devices, and the marks by which the parts of "pdrrctl shape" are known. */
#ifndef _PDRR_LIB_LINK_H
#define _PDRR_LIB_LINK_H

#include <net/if.h>

#include "netlink.h"

/* Of both root qdiscs: "pd" in ASCII.  The handles that the kernel picks begin at 8001:. */
#define SHAPE_HANDLE	0x70640000
#define IFB_ALIAS	"pdrrctl: downloads of link %d"
#define IFB_ALIAS_HOOK	", with its clsact"
/* A new link takes no alias, so until then its address marks it: this, and the ifindex. */
#define IFB_ADDRESS	"\x72\x70\x64"

struct link {
	int ifindex;			/* 0: there is none */
	char name[IFNAMSIZ];
	char kind[IFNAMSIZ];		/* empty for a card */
	__u32 type, flags, mtu, queues;
	int lower, master;		/* the ifindex of what it rides on, and of its bridge */
	bool xdp, switch_port;
	__u64 rx_bytes, tx_bytes;
	bool ours;			/* an ifb that pdrrctl made */
	int owner;			/* the ifindex of the device that it was made for */
	bool own_hook;			/* pdrrctl has added that device's clsact qdisc */
};

bool link_is(const struct link *link, const char *kind);
/* The one with that ifindex, or NULL. */
const struct link *links_at(const struct link *links, int ifindex);

/* These return 0 or a negative errno, and print nothing.  Finding none is no error. */
int link_find(struct link *link, const char *name);
/* A list ends in an ifindex of 0.  Free it, even after an error.  kind may be NULL for all. */
int links_list(struct link **links, const char *kind);

void put_link_kind(struct nlmsghdr *n, const char *kind);

#endif
