# SPDX-License-Identifier: GPL-2.0

obj-m := sch_pdrr.o
sch_pdrr-y := pipeline.o $(addprefix core/, \
	admission.o buffer.o check.o class.o class_ops.o classify.o codel.o config.o \
	flow.o gate.o gauges.o granularity.o key.o key_dump.o key_host.o key_kind.o key_link.o \
	lifecycle.o link.o mark.o meter.o police.o preset.o red.o roster.o round.o \
	settings.o stats.o table.o token.o wire.o)

# Stable kernels take in new helpers, so look for each in its header.
pdrr-probe = $(shell grep -qsw '$(2)' $(srctree)/include/$(3) && echo -DPDRR_HAS_$(1))

pdrr-has := $(call pdrr-probe,DROP_REASON,qdisc_drop_reason,net/sch_generic.h) \
	$(call pdrr-probe,QDISC_DROP_ENUM,QDISC_DROP_OVERLIMIT,net/dropreason-qdisc.h) \
	$(call pdrr-probe,OVERLIMIT_REASON,SKB_DROP_REASON_QDISC_OVERLIMIT,net/dropreason-core.h) \
	$(call pdrr-probe,DROP_TRACEPOINT,__tcf_kfree_skb_list,net/sch_generic.h) \
	$(call pdrr-probe,GSO_H,skb_gso_segment,net/gso.h) \
	$(call pdrr-probe,PKT_SEGS,pkt_segs,net/sch_generic.h) \
	$(call pdrr-probe,CLASSIFY_QDISC,tcf_classify_qdisc,net/pkt_cls.h) \
	$(call pdrr-probe,NETIF_KSETTINGS,netif_get_link_ksettings,linux/ethtool.h)
ccflags-y += $(pdrr-has)

# An object cannot have the name of the module that it is a part of.
$(obj)/pipeline.o: $(src)/sch_pdrr.c FORCE
	$(call if_changed_rule,cc_o_c)
	$(call cmd,force_checksrc)
