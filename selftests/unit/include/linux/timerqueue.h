/* SPDX-License-Identifier: GPL-2.0 */
/* The kernel's queue of timers, as a sorted list. */
#ifndef _UNIT_LINUX_TIMERQUEUE_H
#define _UNIT_LINUX_TIMERQUEUE_H

#include <linux/types.h>

struct timerqueue_node {
	struct timerqueue_node *next;
	s64 expires;
};

struct timerqueue_head {
	struct timerqueue_node *first;
};

#define timerqueue_init_head(head)	((head)->first = NULL)
#define timerqueue_init(node)		((node)->next = NULL)
#define timerqueue_getnext(head)	((head)->first)

static inline void timerqueue_add(struct timerqueue_head *head, struct timerqueue_node *node)
{
	struct timerqueue_node **link = &head->first;

	while (*link && (*link)->expires <= node->expires)
		link = &(*link)->next;
	node->next = *link;
	*link = node;
}

static inline void timerqueue_del(struct timerqueue_head *head, struct timerqueue_node *node)
{
	struct timerqueue_node **link = &head->first;

	while (*link != node)
		link = &(*link)->next;
	*link = node->next;
}

#endif
