# SPDX-License-Identifier: GPL-2.0
# The plugin, pdrrstat and pdrrctl, each built with sanitizers around a driver.

TOP := ../..
BIN := $(TOP)/build/host
include $(TOP)/lib/sources.mk

$(BIN)/words: $(plugin_sources)
$(BIN)/replies: $(TOP)/lib/text.c $(report_sources)
$(BIN)/plan: $(wildcard $(addprefix $(TOP)/,tools/ctl/*.[ch] tools/ctl/*/*.[ch] lib/*.c)) \
	$(lib_headers)
$(BIN)/plan: user_cflags += -Wl,--wrap=shape_apply,--wrap=parse_plan

$(BIN)/%: %.c
	@mkdir -p $(BIN)
	$(CC) $(user_cflags) -g -fsanitize=address,undefined,float-cast-overflow \
		-fno-sanitize-recover=all -o $@ $(filter %.c,$^) -lmnl
