# SPDX-License-Identifier: GPL-2.0
# The tc plugin needs only libc.  pdrrstat is built where libmnl is found.

CFLAGS ?= -O2 -g
PKG_CONFIG ?= pkg-config
# Where the programs go.  Builds for another libc or with sanitizers use it.
O ?= .

# tc exports all its symbols, and they must not replace ours.
flags = -std=gnu11 -D_GNU_SOURCE -Wall -Wextra -Wno-unused-parameter \
	-fvisibility=hidden $(CPPFLAGS) $(CFLAGS) $(LDFLAGS)
headers := $(wildcard *.h) ../sch_pdrr.h ../core/schema.h
shared := tables.c format.c decode.c json.c
plugin := q_pdrr.c parse.c number.c advice.c help.c text.c $(shared)

all: $(O)/q_pdrr.so

$(O)/q_pdrr.so: $(plugin) $(headers)
	$(CC) $(flags) -fPIC -shared -o $@ $(plugin)

clean:
	$(RM) $(O)/q_pdrr.so $(O)/pdrrstat

.PHONY: all clean
