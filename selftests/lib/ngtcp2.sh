# SPDX-License-Identifier: GPL-2.0
# shellcheck shell=bash
# Real QUIC downloads, by ngtcp2's examples.  A script needs the line
# "Programs: gtlsclient gtlsserver certtool".

NGTCP2_PORT=4433
# As the traffic tool's model
NGTCP2_WORDS=(--quiet --no-pmtud --max-udp-payload-size=1252)

# serve_ngtcp2 cubic|bbr
serve_ngtcp2()
{
	command -v gtlsserver gtlsclient >/dev/null || skip "there is no ngtcp2"
	if [[ ! -e $TMP/key ]]; then
		printf '%s\n' 'cn = test' 'serial = 1' 'expiration_days = 1' >"$TMP/template"
		certtool --generate-privkey --key-type ed25519 --outfile "$TMP/key"
		certtool --generate-self-signed --load-privkey "$TMP/key" --template "$TMP/template" \
			--outfile "$TMP/certificate"
	fi 2>/dev/null
	((++NGTCP2_PORT))
	on receiver gtlsserver "${NGTCP2_WORDS[@]}" "--cc=$1" --max-dyn-length=1G \
		10.2.0.1 $NGTCP2_PORT "$TMP/key" "$TMP/certificate" &>/dev/null &
	pause 0.2
}

# fetch_ngtcp2 BYTES: to the sender's own address.  Prints the milliseconds that it took.
fetch_ngtcp2()
{
	local start=${EPOCHREALTIME/.}

	on sender gtlsclient "${NGTCP2_WORDS[@]}" --exit-on-all-streams-close 10.2.0.1 $NGTCP2_PORT \
		"https://10.2.0.1/$1" >/dev/null
	echo $(((${EPOCHREALTIME/.} - start) / 1000))
}
