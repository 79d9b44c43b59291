# SPDX-License-Identifier: GPL-2.0
# The plugin and pdrrstat, built with sanitizers around two drivers.

TOP := ../..
BIN := $(TOP)/build/host
include $(TOP)/lib/sources.mk

$(BIN)/words: $(plugin_sources)
$(BIN)/replies: $(TOP)/lib/text.c $(report_sources)

$(BIN)/%: %.c
	@mkdir -p $(BIN)
	$(CC) $(user_cflags) -g -fsanitize=address,undefined,float-cast-overflow \
		-fno-sanitize-recover=all -o $@ $(filter %.c,$^) -lmnl
