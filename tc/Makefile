# SPDX-License-Identifier: GPL-2.0
# The tc plugin needs only libc.  pdrrstat is built where libmnl is found.

CFLAGS ?= -O2 -g
# Where the programs go.  Builds for another libc or with sanitizers use it.
O ?= .

include sources.mk

# tc exports all its symbols, and they must not replace ours.
flags = $(tools_cflags) -fvisibility=hidden $(CPPFLAGS) $(CFLAGS) $(LDFLAGS)
headers := $(wildcard *.h) ../sch_pdrr.h $(wildcard ../core/schema*.h)
libmnl := $(shell $(CC) $(CPPFLAGS) $(CFLAGS) -E -include libmnl/libmnl.h -x c /dev/null \
	>/dev/null 2>&1 && echo found)

all: $(O)/q_pdrr.so $(if $(libmnl),$(O)/pdrrstat,no-libmnl)

$(O)/q_pdrr.so: q_pdrr.c $(plugin_sources) $(shared_sources) $(headers)
	$(CC) $(flags) -fPIC -shared -o $@ $(filter %.c,$^)

$(O)/pdrrstat: pdrrstat.c dump.c $(report_sources) $(shared_sources) $(headers)
	$(CC) $(flags) -o $@ $(filter %.c,$^) -lmnl

no-libmnl:
	@echo "note: pdrrstat is not built; it needs libmnl (apt install libmnl-dev)" >&2

clean:
	$(RM) $(O)/q_pdrr.so $(O)/pdrrstat

.PHONY: all clean no-libmnl
