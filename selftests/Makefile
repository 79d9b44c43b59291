# SPDX-License-Identifier: GPL-2.0
# Builds what the selftests run: a program in build/bin for each file or folder
# in tools/, the tc plugin in plugin/, and a kernel module for each file in kmod/.

KDIR ?= /lib/modules/$(shell uname -r)/build
KMODS ?= $(basename $(notdir $(filter-out %.mod.c,$(wildcard kmod/*.c))))
CFLAGS ?= -O2
BIN := ../build/bin
PROGRAMS := $(basename $(notdir $(wildcard tools/*.c))) \
	    $(notdir $(patsubst %/,%,$(wildcard tools/*/)))

.PHONY: all programs kmods

all: programs kmods

programs: $(addprefix $(BIN)/,$(PROGRAMS)) $(BIN)/q_cake_mq.so

$(BIN)/q_cake_mq.so: plugin/q_cake_mq.c ../tc/iproute2.h
	@mkdir -p $(BIN)
	$(CC) $(CFLAGS) -Wall -Wextra -shared -fPIC -o $@ $<

# One at a time: Kbuild keeps one list of modules for a folder.
kmods:
	@status=0; for name in $(KMODS); do \
		$(MAKE) -C $(KDIR) M=$(CURDIR)/kmod KMOD=$$name modules || \
			{ rm -f kmod/$$name.ko; status=1; }; \
	done; exit $$status

.SECONDEXPANSION:
$(BIN)/%: $$(wildcard tools/$$*.c tools/$$*/*.[ch] tools/*.h) ../sch_pdrr.h
	@mkdir -p $(BIN) && rm -f $@
	$(CC) $(CFLAGS) -Wall -Wextra -D_GNU_SOURCE -I.. -o $@ $(filter %.c,$^) \
		-Wl,--as-needed -lmnl -lm
