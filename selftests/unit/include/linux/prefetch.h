/* SPDX-License-Identifier: GPL-2.0 */
/* A hint changes no result, and may name what the tests' socket buffer lacks. */
#ifndef _UNIT_LINUX_PREFETCH_H
#define _UNIT_LINUX_PREFETCH_H

#define prefetch(...)	((void)0)
#define prefetchw(...)	((void)0)

#endif
