# SPDX-License-Identifier: GPL-2.0
# Runs the module's arithmetic on the host, under ASan and UBSan.  Each *_test.c
# is one program that includes the core/ source it tests.
#
#   make [TESTS="red meter"]    build and run; prints KTAP
#   make table                  regenerate core/aqm/granularity_table.h

ROOT := ../..
OUT ?= $(ROOT)/build/unit
TESTS ?= $(patsubst %_test.c,%,$(wildcard *_test.c))
PROGRAMS := $(TESTS:%=$(OUT)/%_test)
TABLE := $(ROOT)/core/aqm/granularity_table.h

UNIT_CFLAGS := -std=gnu11 -O2 -g -Wall -Wextra -Werror -Wno-unused-parameter -Wno-sign-compare \
	-Wno-missing-field-initializers -fno-strict-aliasing -Iinclude -MMD -MP \
	-fsanitize=address,undefined -fno-sanitize-recover=all

.PHONY: run table
run: $(PROGRAMS) $(OUT)/granularity_table
	@./run.sh $(OUT)/granularity_table $(TABLE) $(PROGRAMS)

table: $(OUT)/granularity_table
	$< > $(TABLE)

$(OUT)/%_test: %_test.c Makefile | $(OUT)
	@$(CC) $(UNIT_CFLAGS) -o $@ $< -lm

$(OUT)/granularity_table: ../tools/granularity_table.c | $(OUT)
	@$(CC) -O2 -Wall -Wextra -Werror -o $@ $< -lm

$(OUT):
	@mkdir -p $@

-include $(PROGRAMS:=.d)
