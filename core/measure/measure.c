// SPDX-License-Identifier: GPL-2.0
/* Each fair interval ends in one of two ways, as the class has the link to itself or not. */
#include "measure.h"

/* Until it is measured again, a class that is not @alone is taken to keep its part of the link. */
void pdrr_measure_set(struct pdrr_measure *m, u64 most, bool alone)
{
	if (!alone && m->most && most) {
		m->capacity = min(pdrr_scale(m->capacity, most, m->most), most);
		m->scale = min(pdrr_scale(m->scale, most, m->most), most) ?: 1;
	} else {
		m->capacity = most;
		m->scale = most;
	}
	m->fair_rate = m->most ? min(m->fair_rate, m->capacity) : most;
	m->most = most;
}

static void set_fair_rate(struct pdrr_measure *m, u64 unused)
{
	m->unused = unused;
	m->fair_rate = min(m->gauges.fictitious + unused, m->capacity ?: U64_MAX);
}

void pdrr_measure_alone(struct pdrr_measure *m)
{
	set_fair_rate(m, m->gauges.spare);
}

/* The class could have had the link's silence too, or else what it was @due.  Returns whether
 * its capacity has doubled or halved, so that it needs intervals which fit that.
 */
bool pdrr_measure_among_classes(struct pdrr_measure *m, u64 due)
{
	u64 sent = m->gauges.sent, could = min(max(due, sent + m->gauges.spare), m->most);

	m->capacity = min(max(could, sent), m->most);
	set_fair_rate(m, max(could, sent) - sent);
	if (!m->most || (m->capacity <= 2 * m->scale && (m->capacity ?: 1) >= m->scale / 2))
		return false;
	m->scale = m->capacity ?: 1;
	return true;
}
