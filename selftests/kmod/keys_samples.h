/* SPDX-License-Identifier: GPL-2.0 */
/* Seeded Ethernet frames for the tests of the header parser, in the kernel and on
 * the host.  A frame is a stack of layers, and knows which of its bits tell its
 * flow from others and which must not.
 */
#ifndef _KEYS_SAMPLES_H
#define _KEYS_SAMPLES_H

#define SAMPLE_BYTES	320
#define SAMPLE_LAYERS	8

enum layer {
	END, ETH, TAG, STAG, PPPOE, LABEL, BOTTOM, IP4, OPTIONS4, FRAGMENT4, IP6,
	HOP, DESTINATION, FRAGMENT6, GRE, VXLAN, TCP, UDP, SCTP, ESP, AH, ECHO4,
	ECHO6, BATMAN, HSR,
};

#define PAIR4	"KKKKKKKK KKKKKKKK"
#define PAIR6	"KKKKKKKKKKKKKKKKKKKKKKKKKKKKKKKK" \
		"KKKKKKKKKKKKKKKKKKKKKKKKKKKKKKKK"

/* A character stands for four bits.  K identifies the flow and n is noise; both
 * are random.  T, P and Q name the next layer as Ethernet, IP and PPP do.  L is
 * the length from this layer on, and M that without an IPv6 header.
 */
static const struct {
	u16 ethertype;
	u8 protocol;
	u8 ppp;
	const char *digits;
} layers[] = {
	[ETH] = { 0x6558, 0, 0, "nnnnnnnnnnnn nnnnnnnnnnnn TTTT" },
	[TAG] = { 0x8100, 0, 0, "n1KK TTTT" },
	[STAG] = { 0x88a8, 0, 0, "nKK1 TTTT" },
	[PPPOE] = { 0x8864, 0, 0, "1100 KKKK nnnn 00QQ" },
	[LABEL] = { 0x8847, 0, 0, "KKKKK0nn" },
	[BOTTOM] = { 0x8847, 0, 0, "KKKKK1nn" },
	[IP4] = { 0x0800, 4, 0x21, "45nn LLLL nnnn 4000 nnPP nnnn" PAIR4 },
	[OPTIONS4] = { 0x0800, 4, 0x21, "46nn LLLL nnnn 0000 nnPP nnnn" PAIR4 "nnnnnnnn" },
	[FRAGMENT4] = { 0x0800, 4, 0x21, "45nn LLLL nnnn 2000 nnPP nnnn" PAIR4 },
	[IP6] = { 0x86dd, 41, 0x57, "6nnnnnnn MMMM PPnn" PAIR6 },
	[HOP] = { 0, 0, 0, "PP00 nnnn nnnnnnnn" },
	[DESTINATION] = { 0, 60, 0, "PP01 nnnn nnnnnnnnnnnnnnnnnnnnnnnn" },
	[FRAGMENT6] = { 0, 44, 0, "PP00 0001 nnnnnnnn" },
	[GRE] = { 0, 47, 0, "3000 TTTT KKKKKKKK nnnnnnnn" },
	[VXLAN] = { 0, 17, 0, "nnnn 12b5 LLLL nnnn 08000000 KKKKKK00" },
	[TCP] = { 0, 6, 0, "KKKKKKKK nnnnnnnnnnnnnnnn 5010 nnnnnnnn 0000" },
	[UDP] = { 0, 17, 0, "KKKK 8KKK LLLL nnnn ffnnnnnn" },
	[SCTP] = { 0, 132, 0, "KKKK KKKK nnnnnnnn nnnnnnnn" },
	[ESP] = { 0, 50, 0, "KKKKKKKK nnnnnnnn" },
	[AH] = { 0, 51, 0, "3b01 0000 KKKKKKKK nnnnnnnn" },
	[ECHO4] = { 0, 1, 0, "0800 nnnn KKKK nnnn" },
	[ECHO6] = { 0, 58, 0, "8000 nnnn KKKK nnnn" },
	[BATMAN] = { 0x4305, 0, 0, "400f nnnn nnnnnnnnnnnn" },
	[HSR] = { 0x892f, 0, 0, "nnnn nnnn TTTT" },
};

/* What follows the Ethernet header. */
static const u8 stacks[][SAMPLE_LAYERS] = {
	{ IP4, TCP }, { IP4, UDP }, { IP6, TCP }, { IP6, UDP },
	{ OPTIONS4, UDP }, { IP4, SCTP }, { IP4, ESP }, { IP6, ESP }, { IP4, AH },
	{ IP4, ECHO4 }, { IP6, ECHO6 }, { IP6, HOP, DESTINATION, TCP },
	{ TAG, IP4, UDP }, { TAG, IP6, TCP }, { STAG, TAG, IP4, TCP },
	{ STAG, TAG, IP6, HOP, UDP }, { PPPOE, IP4, UDP },
	{ TAG, PPPOE, IP6, TCP }, { STAG, TAG, PPPOE, IP4, ESP },
	{ BOTTOM, IP4, UDP }, { TAG, LABEL, LABEL, BOTTOM, IP6, TCP },
	{ FRAGMENT4, UDP }, { IP6, FRAGMENT6, UDP },
	{ TAG, IP6, HOP, FRAGMENT6, DESTINATION, TCP },
	{ IP4, IP4, TCP }, { IP4, IP6, UDP }, { IP6, DESTINATION, IP4, UDP },
	{ IP4, GRE, IP4, TCP }, { TAG, IP6, GRE, ETH, TAG, IP6, UDP },
	{ IP4, GRE, BOTTOM, IP4, UDP }, { IP4, VXLAN, ETH, IP4, TCP },
	{ PPPOE, IP6, VXLAN, ETH, TAG, IP6, UDP },
	{ FRAGMENT4, GRE, IP6, TCP }, { IP4, GRE, FRAGMENT4, UDP },
	{ IP4, VXLAN, ETH, IP6, FRAGMENT6, UDP }, { IP4, GRE, IP6, IP4, ECHO4 },
	{ BATMAN, ETH, IP4, TCP }, { TAG, BATMAN, ETH, TAG, IP6, UDP },
	{ IP6, GRE, ETH, BATMAN, ETH, IP4, UDP }, { HSR, IP4, UDP }, { TAG, HSR, IP6, TCP },
};

struct sample {
	u8 bytes[SAMPLE_BYTES];
	u8 identity[SAMPLE_BYTES];	/* masks over the bytes */
	u8 noise[SAMPLE_BYTES];
	int len;
	int tags;		/* the VLAN tags in front */
	int outer, inner;	/* the offsets of the first and last IP header */
	int fragment;		/* that of the fragment offset's high byte, or 0 */
	bool opaque;		/* the kernel's dissector cannot get to the ports */
};

/* The includer's generator. */
static u32 sample_random(void);

static int layer_bytes(enum layer layer)
{
	int digits = 0;

	for (const char *c = layers[layer].digits; *c; c++)
		digits += *c != ' ';
	return digits / 2;
}

/* The digit at @c of a field that holds @value. */
static u8 field_digit(const char *c, u32 value)
{
	for (; c[1] == c[0]; c++)
		value >>= 4;
	return value & 15;
}

static u8 layer_digit(const char *c, enum layer next, int left)
{
	switch (*c) {
	case 'K':
	case 'n':
		return sample_random() & 15;
	case 'T':
		return field_digit(c, layers[next].ethertype);
	case 'P':
		return field_digit(c, layers[next].protocol);
	case 'Q':
		return field_digit(c, layers[next].ppp);
	case 'L':
		return field_digit(c, left);
	case 'M':
		return field_digit(c, left - 40);
	}
	return *c <= '9' ? *c - '0' : *c - 'a' + 10;
}

static int sample_add(struct sample *s, int offset, enum layer layer,
		      enum layer next)
{
	int digit = 2 * offset;

	for (const char *c = layers[layer].digits; *c; c++) {
		int shift = digit % 2 ? 0 : 4, i = digit / 2;

		if (*c == ' ')
			continue;
		s->bytes[i] |= layer_digit(c, next, s->len - offset) << shift;
		s->identity[i] |= (*c == 'K' ? 15 : 0) << shift;
		s->noise[i] |= (*c == 'n' ? 15 : 0) << shift;
		digit++;
	}
	if (layer >= IP4 && layer <= IP6) {
		s->outer = s->outer ?: offset;
		s->inner = offset;
	}
	if (layer == FRAGMENT4 || layer == FRAGMENT6)
		s->fragment = offset + (layer == FRAGMENT4 ? 6 : 2);
	s->tags += offset == ETH_HLEN + s->tags * VLAN_HLEN && (layer == TAG || layer == STAG);
	s->opaque |= layer == BOTTOM || layer == VXLAN;
	return digit / 2;
}

static void count_the_flow_label(struct sample *s)
{
	for (int i = 1; i < 4; i++) {
		u8 bits = i == 1 ? 0x0f : 0xff;

		s->identity[s->inner + i] |= bits;
		s->noise[s->inner + i] &= ~bits;
	}
}

static void sample_make(struct sample *s, const u8 *stack)
{
	int i, offset;

	memset(s, 0, sizeof(*s));
	s->len = layer_bytes(ETH);
	for (i = 0; stack[i]; i++)
		s->len += layer_bytes(stack[i]);
	offset = sample_add(s, 0, ETH, stack[0]);
	for (i = 0; stack[i]; i++)
		offset = sample_add(s, offset, stack[i], stack[i + 1]);
	if (s->bytes[s->inner] >> 4 == 6 && stack[i - 1] != TCP && stack[i - 1] != ESP)
		count_the_flow_label(s);
}

/* Overwrites a few bytes, often with a value that means something to a parser. */
static void sample_mutate(struct sample *s)
{
	static const u8 telling[] = {
		0x00, 0x01, 0x04, 0x06, 0x08, 0x11, 0x20, 0x29, 0x2c, 0x2f, 0x3c,
		0x45, 0x47, 0x4f, 0x60, 0x64, 0x81, 0x86, 0x88, 0xdd, 0xff,
	};

	for (int n = sample_random() % 4; n >= 0; n--) {
		u32 pick = sample_random() % (2 * ARRAY_SIZE(telling));

		s->bytes[sample_random() % s->len] =
			pick < ARRAY_SIZE(telling) ? telling[pick] : sample_random();
	}
}

#endif
