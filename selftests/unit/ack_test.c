// SPDX-License-Identifier: GPL-2.0
/* The ACK filter loses nothing that a sender could learn, and its parser takes any bytes.
 *
 * A receiver answers a stream of lost, late and repeated segments.  One sender hears all
 * its ACKs and another those that the filter leaves, and both must learn the same.
 */
#include "unit.h"

/* No header is aligned to more than two bytes, and UBSan holds the code to it. */
#pragma pack(push, 2)
#include <linux/skbuff.h>
#include <net/tcp.h>
#include "../../core/packet/encap.h"
#pragma pack(pop)

#include "../../core/packet/ack.c"
#include "../../core/packet/encap.c"

#define MSS		1000
#define SEGMENTS	64
#define MOST_ACKS	(4 * SEGMENTS)
#define FRAME_BYTES	200

enum framing { V4, V6, TAGGED_V4, SIX_IN_FOUR, FRAMINGS };

/* Sequence numbers count segments from the start of the connection. */
struct ack {
	int port, seq, ack, window, payload;
	int flags, tos, tsval, tsecr;	/* a tsval of 0: no timestamps */
	int sacks, sack[3][2];
	int option;	/* the kind of one more, or 0 */
};

static struct net_device ethernet = { .type = ARPHRD_ETHER };
static enum framing framing;
static u32 base;	/* of sequence numbers and times, so that they wrap */

static u8 *put(u8 *at, u32 value, int bytes)
{
	while (bytes--)
		*at++ = value >> 8 * bytes;
	return at;
}

static int put_tcp(u8 *tcp, const struct ack *a)
{
	u8 *at = tcp + 20;

	if (a->tsval)
		at = put(put(put(at, 0x0101080a, 4), base + a->tsval, 4), base + a->tsecr, 4);
	if (a->sacks)
		at = put(at, 0x01010502 + 8 * a->sacks, 4);
	for (int i = 0; i < 2 * a->sacks; i++)
		at = put(at, base + MSS * a->sack[i / 2][i % 2], 4);
	if (a->option)
		at = put(at, a->option << 24 | 0x040000, 4);
	put(put(put(put(tcp, a->port, 4), a->seq, 4), base + MSS * a->ack, 4),
	    (u32)(at - tcp) << 26 | a->flags << 16 | a->window, 4);
	return at - tcp + a->payload;
}

static int make_frame(u8 *frame, const struct ack *a)
{
	bool v4 = framing != V6, v6 = framing == V6 || framing == SIX_IN_FOUR;
	u8 *ip = frame + 12;
	int len;

	memset(frame, 0, FRAME_BYTES);
	if (framing == TAGGED_V4)
		ip = put(ip, 0x81000007, 4);
	ip = put(ip, v4 ? ETH_P_IP : ETH_P_IPV6, 2);
	len = put_tcp(ip + 20 * v4 + 40 * v6, a);
	if (v6) {
		put(put(ip + 20 * v4, 6 << 28 | a->tos << 20, 4), len << 16 | 0x0640, 4);
		len += 40;
	}
	if (v4) {
		len += 20;
		put(put(ip, 0x45000000 | (v6 ? 0 : a->tos << 16) | len, 4) + 4,
		    v6 ? 0x4029 : 0x4006, 2);
	}
	return ip + len - frame;
}

/* The head and the paged part have their exact sizes. */
static void fill_skb(struct sk_buff *skb, const u8 *frame, u32 len)
{
	u32 linear = unit_random() % 2 ? len : unit_between(0, len);

	*skb = (struct sk_buff){ .dev = &ethernet, .len = len, .network = ETH_HLEN };
	memcpy(&skb->protocol, frame + 12, 2);
	skb->data = memcpy(malloc(linear), frame, linear);
	skb->paged = memcpy(malloc(len - linear), frame + linear, len - linear);
	skb->data_len = len - linear;
}

/* Whether the first of @count queued ACKs would go.  @damage may alter each frame. */
static bool judge(const struct ack *acks, int count, bool aggressive, void (*damage)(u8 *, int *))
{
	struct sk_buff skbs[PDRR_ACK_LOOKAHEAD + 2] = {};
	u8 frame[FRAME_BYTES];
	bool redundant;

	for (int i = count; i--;) {
		int len = make_frame(frame, &acks[i]);

		if (damage)
			damage(frame, &len);
		fill_skb(&skbs[i], frame, len);
		skbs[i].next = i + 1 < count ? &skbs[i + 1] : NULL;
	}
	redundant = pdrr_ack_is_redundant(skbs, aggressive);
	for (int i = 0; i < count; i++) {
		free(skbs[i].data);
		free(skbs[i].paged);
	}
	return redundant;
}

static bool one_in(int n)
{
	return unit_random() % n == 0;
}

static void add_sack(struct ack *a, int start, int end)
{
	for (int i = 0; i < a->sacks; i++)
		if (a->sack[i][0] == start && a->sack[i][1] == end)
			return;
	if (a->sacks < 3) {
		a->sack[a->sacks][0] = start;
		a->sack[a->sacks++][1] = end;
	}
}

/* The run of segments around @segment, if it lies beyond a hole. */
static void add_block(struct ack *a, const bool *have, int segment)
{
	int start = segment, end = segment;

	if (segment < a->ack || !have[segment])
		return;
	while (have[start - 1])
		start--;
	while (have[end])
		end++;
	add_sack(a, start, end);
}

/* What is rare in an ACK: each of these must reach the sender, even if it comes twice. */
static void add_oddity(struct ack *a)
{
	static u32 draw;

	draw = one_in(4) ? draw : unit_random();
	switch (draw % 64) {
	case 0:
		a->flags |= BIT(draw / 64 % 12);
		break;
	case 1:
		a->payload = 10;
		break;
	case 2:
		a->window = 0;
		break;
	case 3:
		a->tos = INET_ECN_CE;
		break;
	case 4:
		a->option = a->sacks < 3 ? unit_between(9, 127) : 0;
		break;
	case 5:
		a->seq--;
		break;
	}
}

static int receive(struct ack *acks)
{
	bool have[SEGMENTS + 2] = {}, sack = !one_in(4), timestamps = !one_in(4);
	struct ack state = { .seq = 100, .window = 500, .flags = TCPHDR_ACK };
	int count = 0, sent = 0;

	while (count < MOST_ACKS && max(sent, state.ack) < SEGMENTS) {
		int segment = one_in(8) ? state.ack : one_in(16) ? unit_between(0, sent) : sent++;
		bool twice = have[segment];
		struct ack *a = &acks[count];

		if (one_in(12))
			continue;
		have[segment] = true;
		while (have[state.ack])
			state.ack++;
		state.flags ^= one_in(10) ? TCPHDR_ECE : 0;
		state.window = one_in(4) ? unit_between(1, 1000) : state.window;
		state.tsval += timestamps * (!state.tsval + unit_random() % 3);
		state.tsecr += timestamps * (unit_random() % 3);

		*a = state;
		a->tsecr -= timestamps && one_in(20) ? 5 : 0;
		a->tsval -= a->tsval > 5 && one_in(20) ? 5 : 0;
		if (sack && twice)
			add_sack(a, segment, segment + 1);
		for (int i = SEGMENTS + 1; sack && i >= 0; i--)
			add_block(a, have, i > SEGMENTS ? segment : i);
		add_oddity(a);
		state.seq += one_in(2) ? a->payload : 0;
		count++;
	}
	return count;
}

/* All that a sender has learnt. */
struct knowledge {
	bool sacked[SEGMENTS + 2];
	bool marked[SEGMENTS + 2];	/* first acknowledged with ECE, as DCTCP counts */
	int ack, window, seq, tsval, tsecr, ecn;
	int seq_changes, ecn_changes;
	int duplicates;	/* since the last advance, with no SACK to say more */
	u64 oddities;	/* a digest of them, in order */
};

static bool reports_duplicate(const struct ack *a)
{
	return a->sacks && (a->sack[0][0] < a->ack ||
			    (a->sacks > 1 && a->sack[0][0] >= a->sack[1][0] &&
			     a->sack[0][1] <= a->sack[1][1]));
}

static void learn(struct knowledge *k, const struct ack *a)
{
	int ecn = a->flags & (TCPHDR_ECE | TCPHDR_CWR);

	if (a->flags & ~(TCPHDR_ACK | TCPHDR_ECE | TCPHDR_CWR) || a->payload || !a->window ||
	    a->tos || a->option || reports_duplicate(a))
		k->oddities = k->oddities * 1000003 + a->ack * 4096 + a->flags + a->option;
	k->seq_changes += a->seq != k->seq;
	k->ecn_changes += ecn != k->ecn;
	k->duplicates = a->ack > k->ack ? 0 : k->duplicates + !a->sacks;
	for (; k->ack < a->ack; k->ack++)
		k->marked[k->ack] = ecn & TCPHDR_ECE;
	for (int i = 0; i < a->sacks; i++)
		for (int n = a->sack[i][0]; n < a->sack[i][1]; n++)
			k->sacked[n] = true;
	k->ecn = ecn;
	k->seq = a->seq;
	k->window = a->window;
	k->tsval = max(k->tsval, a->tsval);
	k->tsecr = max(k->tsecr, a->tsecr);
}

TEST(a_sender_learns_the_same_from_the_acks_that_are_left)
{
	int connections = getenv("PDRR_LONG") ? 50000 : 2000;
	long all = 0, dropped = 0;

	while (connections--) {
		struct knowledge full = {}, thinned = {};
		bool aggressive = one_in(2);
		struct ack acks[MOST_ACKS];
		int count = receive(acks);

		framing = unit_random() % FRAMINGS;
		base = one_in(2) ? -unit_between(0, 99) : -unit_between(0, 2 * SEGMENTS * MSS);
		for (int i = 0; i < count; i++, all++) {
			learn(&full, &acks[i]);
			if (judge(&acks[i], min(count - i, 3), aggressive, NULL)) {
				dropped++;
				continue;
			}
			learn(&thinned, &acks[i]);
			if (!EXPECT(!memcmp(&full, &thinned, sizeof(full))))
				return;
		}
	}
	EXPECT_RANGE(dropped, all / 4, all);
}

static void plain_acks(struct ack *acks, int count)
{
	for (int i = 0; i < count; i++)
		acks[i] = (struct ack){ .ack = i, .window = 100, .flags = TCPHDR_ACK, .tsval = 1 };
}

TEST(two_acks_are_left_or_one_if_aggressive)
{
	struct ack acks[3];

	plain_acks(acks, 3);
	for (framing = 0; framing < FRAMINGS; framing++) {
		EXPECT(judge(acks, 3, false, NULL));
		EXPECT(!judge(acks, 2, false, NULL));
		EXPECT(judge(acks, 2, true, NULL));
		EXPECT(!judge(acks, 1, true, NULL));
	}
}

TEST(only_its_own_connection_supersedes_an_ack_and_the_search_is_bounded)
{
	struct ack acks[PDRR_ACK_LOOKAHEAD + 2];

	framing = V4;
	for (int own = 1; own < ARRAY_SIZE(acks); own++) {
		plain_acks(acks, ARRAY_SIZE(acks));
		for (int i = 1; i < ARRAY_SIZE(acks); i++)
			acks[i].port = i != own;
		EXPECT_EQ(judge(acks, ARRAY_SIZE(acks), true, NULL), own <= PDRR_ACK_LOOKAHEAD);
	}
}

static int flipped_byte;

/* Frames are made last first, and this alters every other one. */
static void flip_byte(u8 *frame, int *len)
{
	static bool odd;

	odd = !odd;
	frame[flipped_byte] ^= odd;
}

TEST(every_byte_of_the_addresses_and_ports_counts)
{
	static const int from[] = { [V4] = 26, [V6] = 22 }, bytes[] = { [V4] = 12, [V6] = 36 };
	struct ack acks[2];

	plain_acks(acks, 2);
	for (framing = V4; framing <= V6; framing++) {
		for (int i = 0; i < bytes[framing]; i++) {
			flipped_byte = from[framing] + i;
			EXPECT(!judge(acks, 2, true, flip_byte));
		}
	}
}

static void mangle(u8 *frame, int *len)
{
	static const u8 telling[] = { 0, 1, 2, 5, 8, 10, 18, 26, 34, 41, 42, 0x45, 0xf0, 0xff };

	for (int n = unit_random() % 4; n; n--)
		frame[unit_between(12, *len - 1)] =
			one_in(2) ? unit_random() : telling[unit_random() % sizeof(telling)];
	if (one_in(4))
		*len = unit_between(0, FRAME_BYTES);
}

TEST(damaged_acks_are_read_within_bounds)
{
	int connections = getenv("PDRR_LONG") ? 50000 : 2000;
	long dropped = 0;

	while (connections--) {
		struct ack acks[MOST_ACKS];
		int count = receive(acks);

		framing = unit_random() % FRAMINGS;
		for (int i = 0; i + 3 <= count; i++)
			dropped += judge(&acks[i], 3, one_in(2), mangle);
	}
	/* Some damage is harmless, so the fuzzing has reached the last comparison. */
	EXPECT(dropped > 0);
}
