#!/bin/bash
# SPDX-License-Identifier: GPL-2.0
# Usage: run.sh [OPTION OF ../guest/run.sh]...
#
# Run pdrr.json under the kernel's own tdc.py, in a guest that is given Python.
set -euo pipefail
# shellcheck source=selftests/guest/common.sh
source "$(dirname "$0")/../guest/common.sh"

if [[ ${PDRR_GUEST-} ]]; then
	insmod "$TOP/sch_pdrr.ko"
	cd "$1"
	# tdc gives its commands only the environment that this file names.
	echo "ENVIR = { 'TC_LIB_DIR': '$TOP/tc', 'PATH': '$PATH' }" >tdc_config_local.py
	python3 tdc.py -f "$TOP/selftests/tdc/pdrr.json" | tee "$OUT/tdc.log"
	[[ $(grep -c '^ok [^#]*$' "$OUT/tdc.log") == $(jq length "$TOP/selftests/tdc/pdrr.json") ]]
	exit
fi

# Without pyroute2, tdc starts a case before the case's device is there.
need python3 python3-pyroute2
tdc=$(linux_source)/tools/testing/selftests/tc-testing
library=$(/usr/bin/python3 -c 'import os; print(os.path.dirname(os.__file__))')
extras=(-a /usr/bin/python3 -a "$library" -a "$tdc")
for file in "$library"/lib-dynload/*.so /usr/lib/python3/dist-packages/pyroute2*; do
	extras+=(-a "$file")
done
exec "$TOP/selftests/guest/run.sh" "$@" "${extras[@]}" "$0" "$tdc"
