#!/bin/bash
# SPDX-License-Identifier: GPL-2.0
# checkpatch on all C, W=1 and sparse on all kernel code, shellcheck on all scripts, and the
# layers of core/.
# A checker passes only if it has nothing to say.
set -uo pipefail
# shellcheck source=selftests/guest/common.sh
source "$(dirname "$0")/../guest/common.sh"

# sources TEST...: the files of the tree that pass find's test.
sources()
{
	find . \( -name .git -o -name build \) -prune -o -type f ! -name '*.mod.c' \
		\( "$@" \) -printf '%P\n'
}

# It keeps a list of the kernel's own mixed-case names in the current folder.
checkpatch()
{
	local linux

	linux=$(linux_source)
	sources -name '*.[ch]' | (cd "$CACHE" && sed "s|^|$TOP/|" |
		xargs -d '\n' "$linux/scripts/checkpatch.pl" --root="$linux" --strict \
			--terse --no-summary --show-types --file)
}

compiler_and_sparse()
{
	local copy=$BUILD/lint flags

	flags=(-s W=1 C=1 KDIR="$(selftests/guest/kernel.sh 6.12)/headers")
	rm -rf "$copy"
	mkdir -p "$copy/selftests"
	sources -path './core/*.[ch]' -o -path './selftests/kmod/*.[ch]' -o -name Kbuild \
		-o -name Makefile -o -name 'sch_pdrr.[ch]' | xargs cp --parents -t "$copy"
	# Debian's headers come without the kernel that BTF would need.
	flags+=(CONFIG_DEBUG_INFO_BTF_MODULES=)
	make -C "$copy" "${flags[@]}" module && make -C "$copy/selftests" "${flags[@]}" kmods
}

scripts()
{
	sources -name '*.sh' -o -name '*.bash' -o -name '*.postinst' -o -name '*.prerm' \
		-o -name '*.qos' -o -path '*/init.d/*' |
		xargs shellcheck --external-sources --format=gcc .ci/run selftests/guest/init
}

# A folder of core/ includes only from itself and from those after it here.
LAYERS=(control mq path admit measure flow sched aqm packet base schema)

# One line "FILE HEADER" for each include in core/ of a file of the project.
includes()
{
	local file header

	for file in $(sources -path './core/*.[ch]'); do
		sed -n 's/^#[[:space:]]*include[[:space:]]*"\(.*\)".*/\1/p' "$file" |
			while read -r header; do
				echo "$file $(realpath -m --relative-to=. "${file%/*}/$header")"
			done
	done
}

layers()
{
	local -A depth=([sch_pdrr.h]=${#LAYERS[@]})
	local i file header from to

	for i in "${!LAYERS[@]}"; do
		depth[core/${LAYERS[i]}]=$i
	done
	for file in $(sources -path './core/*.[ch]'); do
		[[ ${depth[${file%/*}]-} ]] || echo "$file is in none of: ${LAYERS[*]}"
	done
	includes | while read -r file header; do
		from=${depth[${file%/*}]--1} to=${depth[${header%/*}]--1}
		((to >= from)) || echo "$file includes $header, against the order: ${LAYERS[*]}"
	done
	# A .c and its .h are one module.  tsort names the members of any circle.
	includes | sed 's/\.[ch]\b//g' | tsort >/dev/null
	sources -path './core/*.[ch]' ! -path './core/control/*' ! -path './core/schema/*' \
		-o -name sch_pdrr.c |
		xargs grep -HnE 'TCA_|NLA_|NL_SET_|\bnla_|nlattr|nlmsg|netlink' |
		sed 's|$|  <- netlink belongs in core/control/|'
	return 0
}

cd "$TOP" || exit
(($#)) || set -- layers checkpatch compiler_and_sparse scripts
status=0 number=0
echo "KTAP version 1"
echo "1..$#"
for checker; do
	if output=$("$checker" 2>&1) && [[ ! $output ]]; then
		echo "ok $((++number)) ${checker//_/ }"
	else
		echo "# ${output//$'\n'/$'\n'# }"
		echo "not ok $((++number)) ${checker//_/ }"
		status=1
	fi
done
((!status))
