/* SPDX-License-Identifier: GPL-2.0 */
/* A class's own settings.  It takes the others from the qdisc or from the defaults.
 *
 * A class overrides few settings, so only those are stored.
 */
#ifndef _PDRR_OVERRIDES_H
#define _PDRR_OVERRIDES_H

#include <linux/bitmap.h>

#include "settings.h"

struct pdrr_overrides {
	DECLARE_BITMAP(mask, PDRR_SETTINGS);
	u64 value[];	/* one for each bit that is set, in that order */
};

/* The built-in class has no overrides: all of these take NULL. */
void pdrr_settings_resolve(struct pdrr_settings *set, const struct pdrr_settings *qdisc,
			   const struct pdrr_overrides *overrides);

static inline bool pdrr_overrides_has(const struct pdrr_overrides *overrides,
				      enum pdrr_setting setting)
{
	return overrides && test_bit(setting, overrides->mask);
}

/* Zero if the class does not override it. */
static inline u64 pdrr_overrides_get(const struct pdrr_overrides *overrides,
				     enum pdrr_setting setting)
{
	if (!pdrr_overrides_has(overrides, setting))
		return 0;
	return overrides->value[bitmap_weight(overrides->mask, setting)];
}

#endif
