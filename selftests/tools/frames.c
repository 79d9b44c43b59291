// SPDX-License-Identifier: GPL-2.0
/* Usage: frames GAP-US NETNS/DEV NETNS/DEV...
 *
 * Sends Ethernet frames, byte for byte, from the first device, and then prints
 * those from the same source address that the others saw.  An input line is
 * "HEX [LENGTH]", and is padded with zeros.  An output line is "NETNS/DEV
 * MICROSECONDS LENGTH HEX", with the head of the frame only.
 *
 * The captures hold on to their frames until all are sent, so a qdisc that writes
 * into shared data shows in them.
 */
#include <arpa/inet.h>
#include <err.h>
#include <fcntl.h>
#include <linux/filter.h>
#include <linux/if_ether.h>
#include <linux/if_packet.h>
#include <linux/sockios.h>
#include <net/if.h>
#include <poll.h>
#include <sched.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>
#include <sys/ioctl.h>
#include <sys/time.h>
#include <unistd.h>

#define MAX_DEVICES	4
#define HEAD_BYTES	128
/* A source address begins with this, and no device of the tests has it. */
#define SOURCE		0x02666666
/* Longer than a full-size packet takes at the lowest rate. */
#define PATIENCE_MS	2000

static int open_device(const char *name, int protocol)
{
	struct sock_filter ours[] = {
		BPF_STMT(BPF_LD | BPF_W | BPF_ABS, ETH_ALEN),
		BPF_JUMP(BPF_JMP | BPF_JEQ | BPF_K, SOURCE, 0, 1),
		BPF_STMT(BPF_RET | BPF_K, ~0),
		BPF_STMT(BPF_RET | BPF_K, 0),
	};
	struct sockaddr_ll link = { .sll_family = AF_PACKET, .sll_protocol = htons(protocol) };
	char netns[64], dev[IFNAMSIZ], path[128];
	struct sock_fprog filter = { 4, ours };
	int fd, room = 64 << 20;

	if (sscanf(name, "%63[^/]/%15s", netns, dev) != 2)
		errx(2, "%s: write NETNS/DEV", name);
	snprintf(path, sizeof(path), "/run/netns/%s", netns);
	if (setns(open(path, O_RDONLY), CLONE_NEWNET))
		err(1, "%s", path);
	link.sll_ifindex = if_nametoindex(dev);
	fd = socket(AF_PACKET, SOCK_RAW, 0);
	if (!link.sll_ifindex || fd < 0 ||
	    setsockopt(fd, SOL_SOCKET, SO_SNDBUFFORCE, &room, sizeof(room)) ||
	    setsockopt(fd, SOL_SOCKET, SO_RCVBUFFORCE, &room, sizeof(room)) ||
	    setsockopt(fd, SOL_SOCKET, SO_ATTACH_FILTER, &filter, sizeof(filter)) ||
	    bind(fd, (struct sockaddr *)&link, sizeof(link)))
		err(1, "%s", name);
	/* The first call only asks for arrivals to be stamped. */
	ioctl(fd, SIOCGSTAMP, &(struct timeval){ });
	return fd;
}

static int digit(char c)
{
	return c <= '9' ? c - '0' : c - 'a' + 10;
}

static int send_frames(int fd, int gap_us)
{
	static char line[2 * ETH_FRAME_LEN + 16];
	int count;

	for (count = 0; fgets(line, sizeof(line), stdin); count++) {
		size_t digits = strspn(line, "0123456789abcdef");
		size_t len = strtoul(line + digits, NULL, 10) ?: digits / 2;
		unsigned char frame[ETH_FRAME_LEN] = { };

		if (len < ETH_HLEN || len > sizeof(frame))
			errx(2, "frame %d has %zu bytes", count + 1, len);
		for (size_t i = 0; i < digits / 2 && i < len; i++)
			frame[i] = digit(line[2 * i]) << 4 | digit(line[2 * i + 1]);
		if (send(fd, frame, len, 0) < 0)
			warn("frame %d", count + 1);
		if (gap_us)
			usleep(gap_us);
	}
	return count;
}

static void print_frames(const char *name, int fd, int count)
{
	struct pollfd arrival = { .fd = fd, .events = POLLIN };
	static const char digits[] = "0123456789abcdef";
	static struct timeval start;

	while (count-- && poll(&arrival, 1, PATIENCE_MS) > 0) {
		char hex[2 * HEAD_BYTES + 1] = { };
		unsigned char head[HEAD_BYTES];
		struct timeval when;
		int len;

		len = recv(fd, head, sizeof(head), MSG_TRUNC);
		if (len < 0 || ioctl(fd, SIOCGSTAMP, &when))
			err(1, "%s", name);
		if (!timerisset(&start))
			start = when;
		timersub(&when, &start, &when);
		for (int i = 0; i < len && i < HEAD_BYTES; i++) {
			hex[2 * i] = digits[head[i] >> 4];
			hex[2 * i + 1] = digits[head[i] & 15];
		}
		printf("%s %ld %d %s\n", name, when.tv_sec * 1000000 + when.tv_usec, len, hex);
	}
}

int main(int argc, char **argv)
{
	int fds[MAX_DEVICES], devices = argc - 2, count;

	if (devices < 2 || devices > MAX_DEVICES)
		errx(2, "usage: frames GAP-US NETNS/DEV NETNS/DEV...");
	for (int i = 0; i < devices; i++)
		fds[i] = open_device(argv[i + 2], i ? ETH_P_ALL : 0);
	count = send_frames(fds[0], atoi(argv[1]));
	for (int i = 1; i < devices; i++)
		print_frames(argv[i + 2], fds[i], count);
	return 0;
}
