// SPDX-License-Identifier: GPL-2.0
/* cake_mq takes cake's attributes, but Debian's tc is older than its kernel and knows only cake. */
#include "../../tc/iproute2.h"

extern struct qdisc_util cake_qdisc_util;
struct qdisc_util cake_mq_qdisc_util;

static void __attribute__((constructor)) borrow_from_cake(void)
{
	cake_mq_qdisc_util = cake_qdisc_util;
	cake_mq_qdisc_util.id = "cake_mq";
}
