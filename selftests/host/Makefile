# SPDX-License-Identifier: GPL-2.0
# The sources of tc/, built with sanitizers around two drivers.

TC := ../../tc
BIN := ../../build/host
include $(TC)/sources.mk

$(BIN)/words: $(addprefix $(TC)/,q_pdrr.c $(plugin_sources))
$(BIN)/replies: $(addprefix $(TC)/,text.c $(report_sources))

$(BIN)/%: %.c $(addprefix $(TC)/,$(shared_sources)) $(wildcard $(TC)/*.h) \
		../../sch_pdrr.h $(wildcard ../../core/schema*.h)
	@mkdir -p $(BIN)
	$(CC) $(tools_cflags) -g -I$(TC) -fsanitize=address,undefined,float-cast-overflow \
		-fno-sanitize-recover=all -o $@ $(filter %.c,$^) -lmnl
