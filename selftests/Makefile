# SPDX-License-Identifier: GPL-2.0
# A kselftest collection: copied to tools/testing/selftests/pdrr, it builds and installs as
# the kernel's own do, and tests the pdrr that the system has.  In a checkout this builds
# the programs into build/bin, with the libraries in plugin/ and the modules in kmod/.

# Those that read the module's schema are built only in a checkout.
PROGRAMS := $(filter-out attributes faults granularity_table, \
	$(basename $(notdir $(wildcard tools/*.c)))) traffic

TEST_PROGS := $(filter-out lib.sh,$(wildcard *.sh))
TEST_FILES := lib.sh lib released
TEST_GEN_FILES := $(PROGRAMS)

CFLAGS += -O2 -Wall -Wextra -I..
LDLIBS += -Wl,--as-needed -lmnl -lm

ifeq ($(wildcard ../sch_pdrr.h),)
OVERRIDE_TARGETS := 1
include ../lib.mk
else
KDIR ?= /lib/modules/$(shell uname -r)/build
KMODS ?= $(basename $(notdir $(filter-out %.mod.c,$(wildcard kmod/*.c))))
OUTPUT := ../build/bin
PROGRAMS += attributes faults
CFLAGS += -D_GNU_SOURCE

.PHONY: all programs kmods

all: programs kmods

programs: $(addprefix $(OUTPUT)/,$(PROGRAMS) q_cake_mq.so kill_at.so)

$(OUTPUT)/%.so: plugin/%.c ../tc/iproute2.h
	@mkdir -p $(OUTPUT)
	$(CC) $(CFLAGS) -shared -fPIC -o $@ $<

# One at a time: Kbuild keeps one list of modules for a folder.
kmods:
	@status=0; for name in $(KMODS); do \
		$(MAKE) -C $(KDIR) M=$(CURDIR)/kmod KMOD=$$name modules || \
			{ rm -f kmod/$$name.ko; status=1; }; \
	done; exit $$status
endif

.SECONDEXPANSION:
$(addprefix $(OUTPUT)/,$(PROGRAMS)): $(OUTPUT)/%: \
		$$(wildcard tools/$$*.c tools/$$*/*.[ch] tools/*.h ../sch_pdrr.h)
	@mkdir -p $(OUTPUT) && rm -f $@
	$(CC) $(CFLAGS) $(LDFLAGS) -o $@ $(filter %.c,$^) $(LDLIBS)
