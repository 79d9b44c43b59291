# SPDX-License-Identifier: GPL-2.0
# What the programs here have in common with the host tests.

tools_cflags := -std=gnu11 -D_GNU_SOURCE -Wall -Wextra -Wno-unused-parameter
shared_sources := tables.c format.c decode.c json.c
plugin_sources := parse.c number.c advice.c help.c text.c
report_sources := sample.c report.c prometheus.c writer.c
