// SPDX-License-Identifier: GPL-2.0
/* Each setting's scope, range and default, as a table. */
#include "settings.h"

#define SETTING(attr, word, _scope, _unit, _zero, _least, _most, _standard)	\
	[PDRR_SETTING_##attr] = {						\
		.least = _least, .most = _most, .standard = _standard,		\
		.out_of_range = #word " is out of range",			\
		.scope = PDRR_SCOPE_##_scope, .unit = PDRR_UNIT_##_unit,	\
		.zero = PDRR_ZERO_##_zero,					\
	},

const struct pdrr_setting_info pdrr_schema[PDRR_SETTINGS] = {
#include "../schema/settings.h"
};

void pdrr_settings_default(struct pdrr_settings *set)
{
	int i;

	for (i = 0; i < PDRR_SETTINGS; i++)
		set->value[i] = pdrr_schema[i].standard;
}
