/* SPDX-License-Identifier: GPL-2.0 */
/* The settings as the mechanisms and the packet path read them.
 *
 * Each line of core/schema/settings.h becomes a field, named by its word for tc, and
 * an index.  Times are in microseconds, sizes in bytes and rates in bytes a second.
 * A mechanism reads the fields that it needs, with the defaults filled in, and
 * reports the values that it has derived in the same fields of another such struct.
 */
#ifndef _PDRR_SETTINGS_H
#define _PDRR_SETTINGS_H

#include <linux/types.h>

#include "../schema/schema.h"

#define SETTING(type, ...) PDRR_SETTING_##type,
enum pdrr_setting {
#include "../schema/settings.h"
	PDRR_SETTINGS
};

/* One of the words is a keyword of C. */
#define default default_class
#define SETTING(type, word, ...) word,
struct pdrr_settings {
	union {
		struct {
			u64
#include "../schema/settings.h"
			end_of_list;
		};
		u64 value[PDRR_SETTINGS];	/* by enum pdrr_setting */
	};
};

#undef default

/* The rest of a setting's line. */
struct pdrr_setting_info {
	u64 least, most, standard;
	const char *out_of_range;
	u8 scope, unit, zero;
};

extern const struct pdrr_setting_info pdrr_schema[PDRR_SETTINGS];

void pdrr_settings_default(struct pdrr_settings *set);

static inline bool pdrr_setting_in(enum pdrr_setting setting, enum pdrr_scope scope)
{
	return pdrr_schema[setting].scope & scope;
}

#endif
