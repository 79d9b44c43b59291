// SPDX-License-Identifier: GPL-2.0
/* Usage: tun NAME NAME
 *
 * Makes two tun devices, and leaves a process behind that hands the packets of
 * the first to the second: a link with no header, as a VPN has.
 */
#include <err.h>
#include <fcntl.h>
#include <linux/if_tun.h>
#include <net/if.h>
#include <stdio.h>
#include <sys/ioctl.h>
#include <unistd.h>

static int make_tun(const char *name)
{
	struct ifreq request = { .ifr_flags = IFF_TUN | IFF_NO_PI };
	int fd = open("/dev/net/tun", O_RDWR);

	snprintf(request.ifr_name, IFNAMSIZ, "%s", name);
	if (fd < 0 || ioctl(fd, TUNSETIFF, &request))
		err(1, "%s", name);
	return fd;
}

int main(int argc, char **argv)
{
	static char packet[65536];
	int from, to;
	ssize_t len;

	if (argc != 3)
		errx(2, "usage: tun NAME NAME");
	from = make_tun(argv[1]);
	to = make_tun(argv[2]);
	if (daemon(0, 0))
		err(1, "daemon");
	while ((len = read(from, packet, sizeof(packet))) > 0)
		if (write(to, packet, len) < 0)
			warn("%s", argv[2]);
	return 0;
}
