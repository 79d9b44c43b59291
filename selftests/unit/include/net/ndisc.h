/* SPDX-License-Identifier: GPL-2.0 */
/* The last ICMPv6 type of neighbour discovery, for the host. */
#ifndef _UNIT_NET_NDISC_H
#define _UNIT_NET_NDISC_H

#define NDISC_REDIRECT 137

#endif
