/* SPDX-License-Identifier: GPL-2.0 */
/* One line for each setting and statistic.  The module takes its netlink policy
 * and its defaults from here; the plugin and pdrrstat take their words, ranges
 * and JSON keys.
 */
#ifndef _PDRR_SCHEMA_H
#define _PDRR_SCHEMA_H

#include "../sch_pdrr.h"

#define PDRR_MIN_RATE	1000ULL			/* 8 kbit/s */
#define PDRR_MAX_RATE	50000000000ULL		/* 400 Gbit/s */
#define PDRR_MAX_BYTES	0x40000000ULL
#define PDRR_SECOND	1000000ULL

enum pdrr_unit {
	PDRR_UNIT_COUNT,
	PDRR_UNIT_SIGNED,
	PDRR_UNIT_BYTES,
	PDRR_UNIT_TIME,
	PDRR_UNIT_RATE,
	PDRR_UNIT_RATE_OR_SHARE,
	PDRR_UNIT_SHARE,
	PDRR_UNIT_RATIO,
	PDRR_UNIT_BOOL,
	PDRR_UNIT_CHOICE,
	PDRR_UNIT_MINOR,
	PDRR_UNIT_DSCP,
};

enum pdrr_scope {
	PDRR_SCOPE_QDISC = 1,
	PDRR_SCOPE_CLASS = 2,
	PDRR_SCOPE_BOTH = 3,
	PDRR_SCOPE_INHERITED = 4,
	PDRR_SCOPE_POLICY = 7,
};

/* The word for a zero, which is then valid whatever the range. */
enum pdrr_zero {
	PDRR_ZERO_PLAIN,
	PDRR_ZERO_AUTO,
	PDRR_ZERO_NONE,
	PDRR_ZERO_UNLIMITED,
};

/* X(attribute, word, scope, unit, zero, least, most, default).  A share in a
 * RATE_OR_SHARE lies above 0 and at most at PDRR_ONE.
 */
#define PDRR_SETTINGS(X) \
	X(BANDWIDTH, bandwidth, QDISC, RATE, UNLIMITED, PDRR_MIN_RATE, PDRR_MAX_RATE, 0) \
	X(CAPACITY, capacity, QDISC, RATE, AUTO, PDRR_MIN_RATE, PDRR_MAX_RATE, 0) \
	X(OVERHEAD, overhead, QDISC, SIGNED, PLAIN, PDRR_OVERHEAD_RAW, 256, PDRR_OVERHEAD_RAW) \
	X(MPU, mpu, QDISC, BYTES, PLAIN, 0, 256, 0) \
	X(ATM, atm, QDISC, CHOICE, PLAIN, 0, PDRR_PTM, PDRR_NOATM) \
	X(INGRESS, ingress, QDISC, BOOL, PLAIN, 0, 1, 0) \
	X(SPLIT_GSO, split_gso, QDISC, CHOICE, PLAIN, 0, PDRR_SPLIT_AUTO, PDRR_SPLIT_AUTO) \
	X(NAT, nat, QDISC, BOOL, PLAIN, 0, 1, 0) \
	X(WASH, wash, QDISC, BOOL, PLAIN, 0, 1, 0) \
	X(MEMLIMIT, memlimit, QDISC, BYTES, AUTO, 4096, PDRR_MAX_BYTES, 0) \
	X(MAX_FLOWS, max_flows, QDISC, COUNT, PLAIN, 1, 1048576, 65536) \
	X(FLOW_TIMEOUT, flow_timeout, QDISC, TIME, PLAIN, 100000, 3600 * PDRR_SECOND, \
	  5 * PDRR_SECOND) \
	X(FAIR_INTERVAL, fair_interval, QDISC, TIME, AUTO, 1000, 60 * PDRR_SECOND, 0) \
	X(LOAD_INTERVAL, load_interval, QDISC, TIME, AUTO, 1000, 60 * PDRR_SECOND, 0) \
	X(TOP_FLOWS, top_flows, QDISC, COUNT, PLAIN, 0, PDRR_TOP_FLOWS_MAX, 0) \
	X(PRESET, preset, QDISC, CHOICE, PLAIN, 0, PDRR_PRESET_DIFFSERV, PDRR_PRESET_NONE) \
	X(TTRT, ttrt, QDISC, TIME, AUTO, 10, 10 * PDRR_SECOND, 0) \
	X(EXCESS, excess, QDISC, CHOICE, PLAIN, 0, PDRR_EXCESS_PROPORTIONAL, PDRR_EXCESS_EQUAL) \
	X(DEFAULT, default, QDISC, MINOR, NONE, 1, 0xffff, 0) \
	X(RATE, rate, CLASS, RATE_OR_SHARE, NONE, PDRR_MIN_RATE, PDRR_MAX_RATE, 0) \
	X(CEIL, ceil, CLASS, RATE_OR_SHARE, NONE, PDRR_MIN_RATE, PDRR_MAX_RATE, 0) \
	X(BURST, burst, CLASS, BYTES, AUTO, 64, PDRR_MAX_BYTES, 0) \
	X(WEIGHT, weight, CLASS, COUNT, PLAIN, 0, 10000, 1) \
	X(PRIORITY, priority, CLASS, BOOL, PLAIN, 0, 1, 0) \
	X(DSCP, dscp, CLASS, DSCP, NONE, 0, ~0ULL, 0) \
	X(LIMIT, limit, BOTH, COUNT, AUTO, 1, 4194304, 0) \
	X(METER, meter, BOTH, CHOICE, PLAIN, 0, PDRR_METER_TRTCM, PDRR_METER_NONE) \
	X(CIR, cir, BOTH, RATE_OR_SHARE, AUTO, PDRR_MIN_RATE, PDRR_MAX_RATE, 0) \
	X(CBS, cbs, BOTH, BYTES, AUTO, 1, PDRR_MAX_BYTES, 0) \
	X(EBS, ebs, BOTH, BYTES, AUTO, 1, PDRR_MAX_BYTES, 0) \
	X(PIR, pir, BOTH, RATE_OR_SHARE, NONE, PDRR_MIN_RATE, PDRR_MAX_RATE, 0) \
	X(PBS, pbs, BOTH, BYTES, AUTO, 1, PDRR_MAX_BYTES, 0) \
	X(TSW_WINDOW, tsw_window, BOTH, TIME, PLAIN, 1000, 60 * PDRR_SECOND, 200000) \
	X(TSW_BETA, tsw_beta, BOTH, RATIO, PLAIN, PDRR_ONE, 2 * PDRR_ONE, PDRR_ONE) \
	X(COLOR_AWARE, color_aware, BOTH, BOOL, PLAIN, 0, 1, 0) \
	X(EXCEED, exceed, BOTH, CHOICE, PLAIN, 0, PDRR_EXCEED_PETER, PDRR_EXCEED_MARK) \
	X(CBM_RTT, cbm_rtt, BOTH, TIME, AUTO, 100, 10 * PDRR_SECOND, 0) \
	X(PETER_RATIO, peter_ratio, BOTH, RATIO, AUTO, PDRR_ONE / 1000, 10000 * PDRR_ONE, 0) \
	X(REMARK, remark, BOTH, CHOICE, PLAIN, 0, 4, 0) \
	X(QUANTUM, quantum, POLICY, BYTES, AUTO, 256, 1048576, 0) \
	X(FLOWMODE, flowmode, POLICY, CHOICE, PLAIN, 0, PDRR_DUAL_DSTHOST, PDRR_FLOWS) \
	X(AQM, aqm, POLICY, CHOICE, PLAIN, 0, PDRR_AQM_GRANULARITY, PDRR_AQM_CODEL) \
	X(ECN, ecn, POLICY, BOOL, PLAIN, 0, 1, 1) \
	X(RTT, rtt, POLICY, TIME, PLAIN, 100, 3600 * PDRR_SECOND, 100000) \
	X(TARGET, target, POLICY, TIME, AUTO, 1, 3600 * PDRR_SECOND, 0) \
	X(CE_THRESHOLD, ce_threshold, POLICY, TIME, NONE, 1, 60 * PDRR_SECOND, 0) \
	X(CURVE1_MIN, curve1_min, POLICY, BYTES, AUTO, 1, PDRR_MAX_BYTES, 0) \
	X(CURVE1_MAX, curve1_max, POLICY, BYTES, AUTO, 1, PDRR_MAX_BYTES, 0) \
	X(CURVE1_PROBABILITY, curve1_probability, POLICY, RATIO, AUTO, 1, PDRR_ONE, 0) \
	X(CURVE2_MIN, curve2_min, POLICY, BYTES, AUTO, 1, PDRR_MAX_BYTES, 0) \
	X(CURVE2_MAX, curve2_max, POLICY, BYTES, AUTO, 1, PDRR_MAX_BYTES, 0) \
	X(CURVE2_PROBABILITY, curve2_probability, POLICY, RATIO, AUTO, 1, PDRR_ONE, 0) \
	X(CURVE3_MIN, curve3_min, POLICY, BYTES, AUTO, 1, PDRR_MAX_BYTES, 0) \
	X(CURVE3_MAX, curve3_max, POLICY, BYTES, AUTO, 1, PDRR_MAX_BYTES, 0) \
	X(CURVE3_PROBABILITY, curve3_probability, POLICY, RATIO, AUTO, 1, PDRR_ONE, 0) \
	X(RED_WEIGHT, red_weight, POLICY, RATIO, PLAIN, 1000, PDRR_ONE, PDRR_ONE / 500) \
	X(BYTE_MODE, byte_mode, POLICY, BOOL, PLAIN, 0, 1, 0) \
	X(GRANULARITY_INTERVAL, granularity_interval, POLICY, TIME, AUTO, 1000, PDRR_SECOND, 0) \
	X(GRANULARITY_WINDOW, granularity_window, POLICY, TIME, AUTO, 100000, \
	  600 * PDRR_SECOND, 0) \
	X(GRANULARITY_THRESHOLD, granularity_threshold, POLICY, SHARE, PLAIN, 0, PDRR_ONE, 0) \
	X(GRANULARITY_SCALE, granularity_scale, POLICY, RATIO, PLAIN, PDRR_ONE / 1000, \
	  100 * PDRR_ONE, PDRR_ONE) \
	X(ADMISSION, admission, POLICY, CHOICE, PLAIN, 0, PDRR_ADMISSION_DROP, \
	  PDRR_ADMISSION_DEFER) \
	X(MIN_FAIR_RATE, min_fair_rate, POLICY, RATE_OR_SHARE, PLAIN, 0, PDRR_MAX_RATE, 0) \
	X(MAX_PRIORITY_LOAD, max_priority_load, POLICY, SHARE, PLAIN, PDRR_ONE / 100, PDRR_ONE, \
	  PDRR_ONE / 100 * 70)

/* X(attribute, key, unit, GAUGE or COUNTER, meaning) */
#define PDRR_STATISTICS(X) \
	X(FAIR_RATE, fair_rate, RATE, GAUGE, "What a backlogged flow gets") \
	X(PRIORITY_LOAD, priority_load, SHARE, GAUGE, "Share of the capacity in light flows") \
	X(CAPACITY, capacity, RATE, GAUGE, "The rate that the gauges refer to") \
	X(UTILIZATION, utilization, SHARE, GAUGE, "Share of the capacity in use") \
	X(BOTTLENECK, bottleneck, BOOL, GAUGE, "Whether the queue forms here") \
	X(PRIORITY_BYTES, priority_bytes, BYTES, COUNTER, "Sent with priority") \
	X(FICTITIOUS_BYTES, fictitious_bytes, BYTES, COUNTER, "Offered to the fictitious flow") \
	X(IDLE_TIME, idle_time, TIME, COUNTER, "Time with nothing to send") \
	X(ACTIVE_FLOWS, active_flows, COUNT, GAUGE, "Flows on the round") \
	X(BACKLOGGED_FLOWS, backlogged_flows, COUNT, GAUGE, "Flows with a queue") \
	X(PROTECTED_FLOWS, protected_flows, COUNT, GAUGE, "Admitted flows in the table") \
	X(ADMITTING, admitting, BOOL, GAUGE, "Whether there is room for new flows") \
	X(ADMITTED_FLOWS, admitted_flows, COUNT, COUNTER, "Flows admitted") \
	X(DEFERRED_PACKETS, deferred_packets, COUNT, COUNTER, "Packets queued as newcomers") \
	X(REFUSED_PACKETS, refused_packets, COUNT, COUNTER, "Packets refused admission") \
	X(WATCHED_PACKETS, watched_packets, COUNT, COUNTER, "Packets that drop would refuse") \
	X(DROP_OVERLIMIT, drop_overlimit, COUNT, COUNTER, "Packets dropped for lack of room") \
	X(DROP_AQM, drop_aqm, COUNT, COUNTER, "Packets dropped by the AQM") \
	X(DROP_METER, drop_meter, COUNT, COUNTER, "Packets dropped by a meter") \
	X(DROP_FILTER, drop_filter, COUNT, COUNTER, "Packets dropped by a filter") \
	X(ECN_MARKS, ecn_marks, COUNT, COUNTER, "Packets marked CE") \
	X(GRANULARITY, granularity, COUNT, GAUGE, "Typical streams that fill the link") \
	X(DROP_PROBABILITY, drop_probability, RATIO, GAUGE, "Share of the load that cannot fit") \
	X(PRIORITY_DELAY, priority_delay, TIME, GAUGE, "Average delay of light flows") \
	X(BULK_DELAY, bulk_delay, TIME, GAUGE, "Average delay of other flows") \
	X(MEMORY_USED, memory_used, BYTES, GAUGE, "Memory in queued packets") \
	X(TABLE_MEMORY, table_memory, BYTES, GAUGE, "Memory in flows and their table") \
	X(GREEN_BYTES, green_bytes, BYTES, COUNTER, "Metered green") \
	X(YELLOW_BYTES, yellow_bytes, BYTES, COUNTER, "Metered yellow") \
	X(RED_BYTES, red_bytes, BYTES, COUNTER, "Metered red") \
	X(PRECEDENCE1_PACKETS, precedence1_packets, COUNT, COUNTER, "Judged at precedence 1") \
	X(PRECEDENCE2_PACKETS, precedence2_packets, COUNT, COUNTER, "Judged at precedence 2") \
	X(PRECEDENCE3_PACKETS, precedence3_packets, COUNT, COUNTER, "Judged at precedence 3") \
	X(PRECEDENCE1_DROPS, precedence1_drops, COUNT, COUNTER, "Dropped early at precedence 1") \
	X(PRECEDENCE2_DROPS, precedence2_drops, COUNT, COUNTER, "Dropped early at precedence 2") \
	X(PRECEDENCE3_DROPS, precedence3_drops, COUNT, COUNTER, "Dropped early at precedence 3") \
	X(PRECEDENCE1_MARKS, precedence1_marks, COUNT, COUNTER, "Marked early at precedence 1") \
	X(PRECEDENCE2_MARKS, precedence2_marks, COUNT, COUNTER, "Marked early at precedence 2") \
	X(PRECEDENCE3_MARKS, precedence3_marks, COUNT, COUNTER, "Marked early at precedence 3") \
	X(AVERAGE_QUEUE, average_queue, BYTES, GAUGE, "The average that RED judges by")

#endif
