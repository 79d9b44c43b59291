#!/bin/bash
# SPDX-License-Identifier: GPL-2.0
# Usage: run.sh [OPTION...] SCRIPT [ARGUMENT...]
#
# Run a script in a guest that holds a fresh build of this tree.  The exit
# status is the script's, or 1 if the kernel reported a fault.  On virtual time each
# case has a boot of its own, in which PDRR_SEED chooses all that is random.
#
# A line "# Programs: NAME..." in the script gives the guest those too.
#
#   -k KERNEL   6.12, 6.1, rt, debug, newest, i386, arm64, s390x or armhf
#               under QEMU; or uml, on virtual time.
#               The default is the script's line "# Kernel: NAME", else 6.12.
#   -s          the host's clock, and under QEMU two CPUs; also by a line "# Clock: host"
#   -l          under QEMU, a CPU as slow as the debug kernel's, on a clock that repeats
#   -o DIR      copy here what the script leaves in $OUT, and the kernel's log
#   -a PATH     give the guest a copy of this file, folder or program too
#   -r COMMIT   build the module and tc/ from a commit (or set PDRR_REV)
#   -m MIB      memory (1024)
#   -t SECONDS  give up after this long (900)
#   -n          only install, fetch and build; there is no script
set -euo pipefail
# shellcheck source=selftests/guest/common.sh
source "$(dirname "$0")/common.sh"
# shellcheck source=selftests/lib/ktap.sh
source "$TOP/selftests/lib/ktap.sh"

FAULTS='WARNING:|BUG:|Oops|UBSAN:|Call Trace:|Kernel panic|INFO: |unreferenced object'
FAULTS+='|unregister_netdevice: waiting'
declare -A PACKAGE_OF=([gtlsclient]=ngtcp2-client [gtlsserver]=ngtcp2-server [certtool]=gnutls-bin)
PRODUCT=(Makefile Kbuild sch_pdrr.c sch_pdrr.h core lib tc tools packaging)

usage()
{
	sed -n '3,/^set/s/^# \?//p' "$0" >&2
	exit 2
}

# Builds use a copy, so that guests of several kernels can share one checkout.
copy_source()
{
	local sync=(rsync -rlpc --delete --exclude=.git --exclude-from="$TOP/.gitignore")

	if [[ $rev ]]; then
		mkdir "$run/rev"
		git -C "$TOP" archive "$rev" | tar -C "$run/rev" -x
		"${sync[@]}" "${PRODUCT[@]/#/--exclude=/}" "$TOP/" "$dir/pdrr"
		(cd "$run/rev" &&
			"${sync[@]}" --ignore-missing-args "${PRODUCT[@]}" "$dir/pdrr")
	else
		"${sync[@]}" "$TOP/" "$dir/pdrr"
	fi || (($? == 24))	# an editor's temporary file vanished
}

build()
{
	local build=$TOP/selftests/guest/build.sh chroot=$TOP/selftests/guest/chroot.sh
	local file kmods=()

	for file in "$TOP"/selftests/kmod/*.c; do
		file=$(basename "$file" .c)
		! grep -qsE "(load_kmod |kmod/)$file\b" -- "$script" "$@" || kmods+=("$file")
	done
	case $kernel in
	newest)	"$chroot" trixie "$build" newest "$dir" "${kmods[@]}" ;;
	*)	"$build" "$kernel" "$dir" "${kmods[@]}" ;;
	esac
}

pack()
{
	local root=$run/root name path

	mkdir -p "$root/pdrr/selftests" "$run/out"
	install -D "$script" "$root/pdrr/$inside"
	for name in "${programs[@]}"; do
		add_program "$root" "$(command -v "$name")"
	done
	for path in "${extras[@]}"; do
		add_program "$root" "$(realpath -s "$path")"
	done
	{
		for name in "${!PDRR_@}"; do
			echo "export $name=${!name@Q}"
		done
		echo "export PDRR_GUEST=$kernel PDRR_TIMING=$timing"
		echo "export RUNNER=${runner@Q}"
		echo "[[ ! \${CASE-} ]] || exec bash /pdrr/${inside@Q} --case \"\$CASE\""
		echo "exec bash /pdrr/${inside@Q} ${*@Q}"
	} >"$root/job"
	# Coverage counts make sense only beside the notes of their own build.
	find "$dir/pdrr" -name '*.gcno' ! -path '*/selftests/*' \
		-exec install -Dm644 -t "$run/out/gcov" {} +
	cat "$dir/base.cpio"
	(cd "$dir" && find pdrr ! -name '*.o' ! -name '.*' ! -name '*.gcno' | sort | archive)
	(cd "$root" && find . -exec touch -hd @0 {} + && find . -mindepth 1 | sort | archive)
} >"$run/initrd"

# The kernel and its programs are processes that take turns, which is quickest on one CPU.
take_cpu()
{
	local cpu

	for ((cpu = 0; cpu < $(nproc); cpu++)); do
		exec 8>"$CACHE/cpu$cpu.lock"
		if flock -n 8; then
			taskset -pc $cpu $BASHPID &>/dev/null || true
			return
		fi
	done
}

# uml WORD...: run User-Mode Linux, whose memory is a file, with its log on descriptor 3.
# The command line is mixed into its randomness, so it has no path that varies.  With ramfs
# for a root, neither does the number of files matter.
uml()
(
	ulimit -c 0
	cd "$run"
	[[ ! ${travel[*]} ]] || take_cpu
	TMPDIR=/dev/shm LD_PRELOAD=$BUILD/guest/seed.so exec timeout "$seconds" \
		"$CACHE/linux-$kernel/vmlinuz" uml_dir=. umid=guest rootfstype=ramfs "${travel[@]}" \
		con=null con0=null,fd:3 ssl=null "$@" </dev/null >&3 2>&3
)

build_seed()
{
	local library=$BUILD/guest/seed.so source=$TOP/selftests/guest/seed.c

	[[ ! $library -nt $source ]] || return 0
	need build-essential
	cc -O2 -Wall -shared -fPIC -o "$run/seed.so" "$source"
	mv "$run/seed.so" "$library"
}

# It needs an x86-64 host that allows ptrace.  Given no root, it gets as far as missing one.
uml_works()
{
	[[ $(uname -m) == x86_64 ]] || return
	[[ ! -e $BUILD/guest/uml/works ]] || return 0
	"$TOP/selftests/guest/kernel.sh" uml >/dev/null || exit
	[[ $(uml mem=64M 3>&1) == *'No working init'* ]] &&
		install -D /dev/null "$BUILD/guest/uml/works"
}

# The ports write to pipes, since the kernel cannot poll a file.
boot_uml()
{
	{
		{
			uml mem="${memory}M" initrd=initrd ssl1=null,fd:4 ssl2=null,fd:5 \
				loglevel=5 oops=panic "$@" 3>&1 | cat >"$run/kernel.log"
		} 5>&1 | cat >"$run/out.tar"
	} 4>&1 | cat
}

# Choose the emulator, and the ports for the log, the job's output and its archive.
# Only a PC has three serial ports; the others get two of virtio's.
choose_machine()
{
	local bus=pci

	case $kernel in
	arm64)	package=arm console=ttyAMA0 machine=(aarch64 -M virt -cpu cortex-a53) ;;
	armhf)	package=arm console=ttyAMA0 machine=(arm -M 'virt,highmem=off' -cpu cortex-a7) ;;
	mipsel)	die "there is no guest for mipsel; selftests/targets/cross.sh builds for it" ;;
	s390x)	package=misc console=ttysclp0 machine=(s390x -M s390-ccw-virtio) bus=ccw ;;
	*)	package=x86 console=ttyS0 machine=(x86_64 -cpu 'qemu64,+rdrand') bus= ;;
	esac
	machine+=(-serial "file:$run/kernel.log" -chardev 'stdio,id=job'
		-chardev "file,id=out,path=$run/out.tar")
	if [[ $bus ]]; then
		machine+=(-device "virtio-serial-$bus,ioeventfd=off" -device 'virtconsole,chardev=job'
			-device 'virtconsole,chardev=out')
	else
		machine+=(-serial chardev:job -serial chardev:out)
	fi
}

boot_qemu()
{
	local line="console=$console loglevel=5 panic=-1 oops=panic reboot=t nokaslr"

	line+=' random.trust_cpu=on mitigations=off cryptomgr.notests audit=0'
	line+=' no_timer_check tsc=reliable nmi_watchdog=0 init_on_alloc=0'
	# QEMU reuses its translation of a program only at the same addresses.
	line+=' norandmaps'
	# The guest reads the host's TSC, and on a busy host cannot calibrate it.
	[[ ${clock[0]} != -smp ]] ||
		line+=$(awk '/^cpu MHz/ { printf " tsc_early_khz=%d", $4 * 1000; exit }' /proc/cpuinfo)
	timeout --foreground "$seconds" "qemu-system-${machine[0]}" "${machine[@]:1}" \
		-accel tcg "${clock[@]}" -m "$memory" -nodefaults -nic none -display none \
		-no-reboot -kernel "$dir/vmlinuz" -initrd "$run/initrd" -append "$line" \
		</dev/null | cat
}

# boot [WORD...]: returns the job's status.
boot()
{
	rm -f "$run/out/.status"
	if [[ $kernel == uml* ]]; then boot_uml "$@"; else boot_qemu; fi ||
		say "the guest was stopped (its limit is $seconds s)"
	tar -C "$run/out" -xmf "$run/out.tar" 2>/dev/null || true
	cat "$run/kernel.log" >>"$run/out/kernel.log"
	if grep -qE "$FAULTS" "$run/kernel.log"; then
		grep -E -m1 -B3 -A90 "$FAULTS" "$run/kernel.log" | sed 's/^/# /'
		echo "# the kernel reported a fault"
		return 1
	fi
	if [[ ! -s $run/out/.status ]]; then
		tail -20 "$run/kernel.log" | sed 's/^/# /'
		echo "# the script did not finish"
		return 1
	fi
	return "$(<"$run/out/.status")"
}

# shellcheck disable=SC2317
boot_case()
{
	boot "CASE=$1"
}

# The command that runs a script as this one is run
describe_runner()
{
	local name

	for name in "${!PDRR_@}"; do
		[[ $name == PDRR_CACHE ]] || printf '%s=%q ' "$name" "${!name}"
	done
	echo "selftests/guest/run.sh${options[*]:+ ${options[*]}}"
}

export PDRR_SEED=${PDRR_SEED:-1}
options=() status=0
kernel='' rev=${PDRR_REV-} memory=1024 seconds=900 out='' extras=() timing=1
clock=(-icount 'shift=0,sleep=off' -rtc 'clock=vm,base=2027-01-15' -seed "$PDRR_SEED")
travel=(time-travel=inf-cpu time-travel-start=1800000000000000000)
while getopts k:slo:a:r:m:t:n option; do
	case $option in
	k)	kernel=$OPTARG ;;
	s)	real_time=1 ;;
	l)	slow=1 ;;
	o)	out=$OPTARG ;;
	a)	extras+=("$OPTARG") ;;
	r)	rev=$OPTARG ;;
	m)	memory=$OPTARG ;;
	t)	seconds=$OPTARG ;;
	n)	build_only=1 ;;
	*)	usage ;;
	esac
	[[ $option == [ot] ]] || options+=("-$option" ${OPTARG:+"${OPTARG@Q}"})
done
shift $((OPTIND - 1))
[[ ! ${build_only-} ]] || set -- "$0"
(($#)) || usage
[[ -f $1 ]] || die "there is no script $1"
script=$(realpath "$1")
shift
inside=${script#"$TOP"/}
# A script from elsewhere lands beside lib.sh.
[[ $inside != /* && $inside != build/* ]] || inside=selftests/${script##*/}
kernel=${kernel:-$(sed -n 's/^# Kernel: //p' "$script")}
: "${kernel:=6.12}"
[[ $kernel != debug ]] || timing=0
if [[ ${real_time-} ]] || grep -qx '# Clock: host' "$script"; then
	clock=(-smp 2) travel=() timing=0
elif [[ ${slow-} ]]; then
	clock[1]='shift=6,sleep=off' timing=0 kernel=${kernel/#uml*/6.12}
fi

mkdir -p "$BUILD/guest"
run=$(mktemp -d "$BUILD/guest/run.XXXXXX")
trap 'rm -rf "$run"' EXIT
choose_machine
need "qemu-system-$package" rsync cpio
read -ra programs <<<"$(sed -n 's/^# Programs: //p' "$script")"
[[ ! ${FOREIGN[$kernel]-} && $kernel != newest ]] || programs=()
for name in "${programs[@]}"; do
	need "${PACKAGE_OF[$name]-$name}"
done
runner=$(describe_runner)
[[ $kernel != uml* ]] || build_seed
if [[ $kernel == uml ]] && ! uml_works; then
	say "User-Mode Linux cannot run here; QEMU takes its place, and is slower"
	kernel=6.12 seconds=$((8 * seconds))
fi
dir=$BUILD/guest/$kernel${rev:+-commit}
mkdir -p "$dir"
{
	flock 9
	copy_source
	build "$@"
	[[ ! ${build_only-} ]] || exit 0
	pack "$@"
} 9>"$dir/lock"

if [[ $kernel == uml* && ${travel[*]} ]] && grep -q '^run_cases ' "$script"; then
	# The script's own $0 is where it lands, so that it finds lib.sh.
	cases=$(bash -c 'source "$1" --list "${@:2}"' "$TOP/$inside" "$script" "$@")
	read -d '' -ra cases <<<"$cases" || true
	report_cases boot_case "$runner ${script#"$TOP"/}" "${cases[@]}" || status=$?
else
	boot || status=$?
fi
if [[ $out ]]; then
	mkdir -p "$out"
	rsync -r --exclude=.status "$run/out/" "$out"
fi
exit $status
