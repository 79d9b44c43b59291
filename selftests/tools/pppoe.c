// SPDX-License-Identifier: GPL-2.0
/* Usage: pppoe DEV PEER-MAC
 *
 * Makes ppp0, one end of the kernel's PPPoE session 1, without discovery or
 * negotiation.  It leaves a process behind that holds the session open.
 */
#include <arpa/inet.h>
#include <err.h>
#include <fcntl.h>
#include <netinet/ether.h>
#include <linux/if_pppox.h>
#include <linux/ppp-ioctl.h>
#include <stdio.h>
#include <sys/ioctl.h>
#include <unistd.h>

static int open_ppp(unsigned long request, int *number)
{
	int fd = open("/dev/ppp", O_RDWR);

	if (fd < 0 || ioctl(fd, request, number))
		err(1, "/dev/ppp");
	return fd;
}

int main(int argc, char **argv)
{
	struct sockaddr_pppox session = { .sa_family = AF_PPPOX, .sa_protocol = PX_PROTO_OE };
	int fd, channel, unit = 0;

	if (argc != 3 || !ether_aton_r(argv[2], (void *)session.sa_addr.pppoe.remote))
		errx(2, "usage: pppoe DEV PEER-MAC");
	session.sa_addr.pppoe.sid = htons(1);
	snprintf(session.sa_addr.pppoe.dev, IFNAMSIZ, "%s", argv[1]);
	fd = socket(AF_PPPOX, SOCK_STREAM, PX_PROTO_OE);
	if (fd < 0 || connect(fd, (struct sockaddr *)&session, sizeof(session)) ||
	    ioctl(fd, PPPIOCGCHAN, &channel))
		err(1, "PPPoE on %s", argv[1]);

	open_ppp(PPPIOCNEWUNIT, &unit);
	if (ioctl(open_ppp(PPPIOCATTCHAN, &channel), PPPIOCCONNECT, &unit) || daemon(0, 0))
		err(1, "ppp0");
	return pause();
}
