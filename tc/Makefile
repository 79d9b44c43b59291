# SPDX-License-Identifier: GPL-2.0
# The tc plugin.  It needs only libc.

CFLAGS ?= -O2 -g
# Where it goes, for a second build beside the first.
O ?= .
TOP := ..
include $(TOP)/lib/sources.mk

all: $(O)/q_pdrr.so $(O)/q_pdrr_mq.so

# Hidden symbols: tc exports all of its own, and they must not replace ours.
$(O)/q_pdrr.so: $(plugin_sources)
	$(CC) $(user_cflags) -fvisibility=hidden $(CPPFLAGS) $(CFLAGS) $(LDFLAGS) \
		-fPIC -shared -o $@ $(filter %.c,$^)

$(O)/q_pdrr_mq.so:
	ln -sf q_pdrr.so $@

clean:
	$(RM) $(O)/q_pdrr.so $(O)/q_pdrr_mq.so

.PHONY: all clean
