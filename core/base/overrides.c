// SPDX-License-Identifier: GPL-2.0
/* Finds the settings that hold for a class.
 *
 * A class inherits the qdisc's policy, but neither its meter nor its limit.  The built-in
 * class has the qdisc's meter too.  The qdisc's limit covers all classes together.
 */
#include "overrides.h"

void pdrr_settings_resolve(struct pdrr_settings *set, const struct pdrr_settings *qdisc,
			   const struct pdrr_overrides *overrides)
{
	int i, n = 0;

	*set = *qdisc;
	set->limit = 0;
	for (i = 0; overrides && i < PDRR_SETTINGS; i++) {
		if (pdrr_overrides_has(overrides, i))
			set->value[i] = overrides->value[n++];
		else if (pdrr_schema[i].scope == PDRR_SCOPE_BOTH)
			set->value[i] = pdrr_schema[i].standard;
	}
}
