// SPDX-License-Identifier: GPL-2.0
/* "preset diffserv": seven ordinary classes, made all at once or not at all. */
#include "../path/link.h"
#include "class_set.h"
#include "preset.h"
#include "request.h"

#define CS(x)		BIT_ULL(8 * (x))
#define AF(x)		(0x54ULL << 8 * (x))
#define EF		BIT_ULL(46)
#define VOICE_ADMIT	BIT_ULL(44)
#define LE		BIT_ULL(1)

static const struct preset_class {
	u16 minor;
	u8 percent;
	u8 weight;
	bool priority;
	bool wred;
	u64 dscp;
} diffserv[PDRR_PRESET_CLASSES] = {
	{ 0xe0, 25, 1, true, false, EF | VOICE_ADMIT | CS(5) | CS(6) | CS(7) },
	{ 0xa1, 10, 4, false, true, AF(1) },
	{ 0xa2, 10, 4, false, true, AF(2) | CS(2) },
	{ 0xa3, 10, 4, false, true, AF(3) | CS(3) },
	{ 0xa4, 10, 4, false, true, AF(4) | CS(4) },
	{ PDRR_PRESET_DEFAULT, 0, 16, false, false, 0 },
	{ 0xc0, 0, 1, false, false, LE | CS(1) },
};

static struct pdrr_overrides *settings_of(const struct preset_class *p)
{
	struct pdrr_request *req = kzalloc(sizeof(*req), GFP_KERNEL);
	struct pdrr_overrides *overrides;

	if (!req)
		return NULL;
	pdrr_request_set(req, PDRR_SETTING_WEIGHT, p->weight);
	if (p->percent)
		pdrr_request_set(req, PDRR_SETTING_RATE,
				 PDRR_SHARE | p->percent * (PDRR_ONE / 100));
	if (p->priority)
		pdrr_request_set(req, PDRR_SETTING_PRIORITY, 1);
	if (p->wred)
		pdrr_request_set(req, PDRR_SETTING_AQM, PDRR_AQM_WRED);
	if (p->dscp)
		pdrr_request_set(req, PDRR_SETTING_DSCP, p->dscp);
	overrides = pdrr_overrides_pack(req);
	kfree(req);
	return overrides;
}

static const char *check(struct pdrr_sched *q, const struct pdrr_settings *set)
{
	const struct preset_class *p;
	int i;

	if (!pdrr_link_known_capacity(q, set))
		return "preset diffserv needs a known capacity: give a bandwidth or a capacity";
	for (p = diffserv; p < diffserv + PDRR_PRESET_CLASSES; p++) {
		if (xa_load(&q->by_minor, p->minor))
			return "preset diffserv needs the class ids e0, a1 to a4, b0 and c0";
		for (i = 0; i < PDRR_CODE_POINTS; i++)
			if (p->dscp & BIT_ULL(i) && q->by_dscp[i])
				return "preset diffserv needs a code point that a class has";
	}
	return NULL;
}

int pdrr_preset_add(struct pdrr_sched *q, const struct pdrr_settings *set,
		    struct pdrr_class **classes, struct netlink_ext_ack *extack)
{
	const char *fault = check(q, set);
	int i;

	if (fault)
		return pdrr_refuse(extack, NULL, fault);
	for (i = 0; i < PDRR_PRESET_CLASSES; i++) {
		struct pdrr_overrides *overrides = settings_of(&diffserv[i]);

		classes[i] = overrides ? pdrr_class_set_reserve(q, diffserv[i].minor,
								overrides) : NULL;
		if (!classes[i]) {
			kfree(overrides);
			while (i--)
				pdrr_class_set_cancel(q, classes[i]);
			return -ENOMEM;
		}
		classes[i]->preset = true;
	}
	return 0;
}

/* A class that the user has made under one of the preset's ids stays. */
int pdrr_preset_remove(struct pdrr_sched *q, struct pdrr_class **classes,
		       struct netlink_ext_ack *extack)
{
	int i;

	for (i = 0; i < PDRR_PRESET_CLASSES; i++) {
		struct pdrr_class *cl = xa_load(&q->by_minor, diffserv[i].minor);

		classes[i] = cl && cl->preset ? cl : NULL;
		if (classes[i] && cl->filters) {
			NL_SET_ERR_MSG(extack, "A filter uses a preset class: delete it first");
			return -EBUSY;
		}
	}
	return 0;
}
