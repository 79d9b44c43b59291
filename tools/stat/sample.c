// SPDX-License-Identifier: GPL-2.0
/* A sample holds the statistics of every pdrr qdisc and class at one moment.  It is
 * sorted, so that each of thousands of classes is quickly found in the one before.
 */
#include <err.h>
#include <stdlib.h>
#include <string.h>

#include "pdrrstat.h"

static const struct statistic generic_statistics[] = {
	{ "sent_bytes", PDRR_UNIT_BYTES, true, "Bytes sent" },
	{ "sent_packets", PDRR_UNIT_COUNT, true, "Packets sent" },
	{ "dropped_packets", PDRR_UNIT_COUNT, true, "Packets dropped for any reason" },
	{ "backlog_bytes", PDRR_UNIT_BYTES, false, "Bytes queued" },
	{ "backlog_packets", PDRR_UNIT_COUNT, false, "Packets queued" },
};

/* Their sum is used for the total, because the kernel's own wraps at 32 bits. */
static const int drop_reasons[] = {
	TCA_PDRR_STATS_DROP_OVERLIMIT, TCA_PDRR_STATS_DROP_AQM, TCA_PDRR_STATS_DROP_METER,
	TCA_PDRR_STATS_DROP_FILTER, TCA_PDRR_STATS_REFUSED_PACKETS, TCA_PDRR_STATS_DROP_ACK,
	TCA_PDRR_STATS_DROP_ERROR,
};

const struct statistic *statistic_at(int index)
{
	return index < SENT_BYTES ? &statistics[index] : &generic_statistics[index - SENT_BYTES];
}

static void *resize(void *memory, size_t size)
{
	memory = realloc(memory, size);
	if (!memory)
		err(EXIT_FAILURE, NULL);
	return memory;
}

static void read_statistics(struct entry *entry, const struct object *object)
{
	const struct rtattr *xstats = object->xstats;
	struct value *of = entry->of;
	struct stats stats;

	decode_stats(&stats, xstats);
	memcpy(of, stats.of, sizeof(stats.of));
	if (xstats)
		entry->xstats = memcpy(resize(NULL, xstats->rta_len), xstats, xstats->rta_len);

	of[SENT_BYTES].n = object->bytes;
	of[SENT_PACKETS].n = object->packets;
	for (size_t i = 0; i < ARRAY_SIZE(drop_reasons); i++)
		of[DROPPED_PACKETS].n += of[drop_reasons[i]].n;
	of[BACKLOG_BYTES].n = object->queue.backlog;
	of[BACKLOG_PACKETS].n = object->queue.qlen;
	for (int index = SENT_BYTES; index < STATISTIC_COUNT; index++)
		of[index].present = true;
}

static struct entry *append(struct sample *sample)
{
	if (sample->count == sample->room) {
		sample->room = 2 * sample->room + 8;
		sample->entries = resize(sample->entries, sample->room * sizeof(*sample->entries));
	}
	return &sample->entries[sample->count++];
}

/* Add the qdisc or class in a message, if it is one of pdrr's. */
void sample_add(struct sample *sample, const struct nlmsghdr *n, const char *dev)
{
	struct options options;
	struct object object;
	struct entry *entry;

	if (!decode_object(&object, n) || !is_pdrr(&object))
		return;

	decode_options(&options, object.options);
	entry = append(sample);
	*entry = (struct entry){
		.ifindex	= object.tcm.tcm_ifindex,
		.handle		= object.tcm.tcm_handle,
		.parent		= object.tcm.tcm_parent,
		.is_class	= n->nlmsg_type == RTM_NEWTCLASS,
		.name		= options.of[TCA_PDRR_NAME].n,
	};
	stpcpy(entry->dev, printable(textf("%.*s", IFNAMSIZ - 1, dev).s).s);
	read_statistics(entry, &object);
}

/* A row's fields have the keys of the statistics that they stand for. */
static void read_row(struct entry *entry, const struct row *row)
{
	for (int index = FIRST_STATISTIC; index < STATISTIC_COUNT; index++) {
		const char *key = statistic_at(index)->key;

		entry->of[index] = (struct value){};
		for (int attr = TCA_PDRR_ROW_MINOR; key && attr <= TCA_PDRR_ROW_MAX; attr++)
			if (!strcmp(key, row_fields[attr].key))
				entry->of[index] = row->of[attr];
	}
}

/* The built-in class has no id, and is reported in brief with its qdisc. */
void sample_add_unclassified(struct sample *sample, size_t qdisc)
{
	struct entry entry = sample->entries[qdisc];
	struct stats stats;

	decode_stats(&stats, entry.xstats);
	if (!stats.row_count || stats.rows[stats.row_count - 1].of[TCA_PDRR_ROW_MINOR].n)
		return;
	read_row(&entry, &stats.rows[stats.row_count - 1]);
	entry.is_class = true;
	entry.xstats = NULL;
	*append(sample) = entry;
}

void sample_truncate(struct sample *sample, size_t count)
{
	while (sample->count > count)
		free(sample->entries[--sample->count].xstats);
}

/* A qdisc comes before its classes.  The children of mq may share handle 0. */
static int order(const void *left, const void *right)
{
	const struct entry *a = left, *b = right;

	if (a->ifindex != b->ifindex)
		return a->ifindex < b->ifindex ? -1 : 1;
	if (a->handle != b->handle)
		return a->handle < b->handle ? -1 : 1;
	if (a->parent != b->parent)
		return a->parent < b->parent ? -1 : 1;
	return a->is_class - b->is_class;
}

/* A dump that races with a change can hold an entry twice. */
void sample_sort(struct sample *sample)
{
	struct entry *entries = sample->entries;
	size_t kept = 1;

	if (!sample->count)
		return;
	qsort(entries, sample->count, sizeof(*entries), order);
	for (size_t i = 1; i < sample->count; i++) {
		if (order(&entries[kept - 1], &entries[i]))
			entries[kept++] = entries[i];
		else
			free(entries[i].xstats);
	}
	sample->count = kept;
}

const struct entry *sample_find(const struct sample *sample, const struct entry *like)
{
	if (!sample->count)
		return NULL;
	return bsearch(like, sample->entries, sample->count, sizeof(*like), order);
}

struct delta entry_delta(const struct entry *now, const struct entry *before, __u64 interval_us)
{
	struct delta delta = { now, before, interval_us, false };

	for (int index = FIRST_STATISTIC; index < STATISTIC_COUNT; index++)
		if (statistic_at(index)->counter && now->of[index].present &&
		    now->of[index].n < before->of[index].n)
			delta.restarted = true;
	return delta;
}

double per_second(const struct delta *delta, int index)
{
	__u64 base = delta->restarted ? 0 : delta->before->of[index].n;

	return (double)(delta->now->of[index].n - base) * PDRR_SECOND / delta->interval_us;
}
