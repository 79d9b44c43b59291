// SPDX-License-Identifier: GPL-2.0
/* A follower listens on an abstract socket, whose name belongs to the network namespace
 * and ends with the process.  To connect asks who it is, and to send a byte dismisses it.
 */
#include <errno.h>
#include <poll.h>
#include <stdio.h>
#include <sys/socket.h>
#include <sys/un.h>
#include <unistd.h>

#include "follower.h"

#define BACKLOG		16
#define BYTE_WAIT_MS	100
#define END_WAIT_MS	3000

/* join is bind or connect. */
static int open_socket(const char *dev, typeof(bind) join)
{
	int fd = socket(AF_UNIX, SOCK_STREAM | SOCK_CLOEXEC | SOCK_NONBLOCK, 0), err;
	struct sockaddr_un name = { .sun_family = AF_UNIX };

	snprintf(name.sun_path + 1, sizeof(name.sun_path) - 1, "pdrrctl follow %s", dev);
	if (fd < 0)
		return -errno;
	if (!join(fd, (struct sockaddr *)&name, sizeof(name)))
		return fd;
	err = -errno;
	close(fd);
	return err;
}

static struct ucred peer_of(int fd)
{
	struct ucred peer = { .uid = -1 };
	socklen_t len = sizeof(peer);

	getsockopt(fd, SOL_SOCKET, SO_PEERCRED, &peer, &len);
	return peer;
}

static bool is_readable(int fd, int wait_ms)
{
	return poll(&(struct pollfd){ .fd = fd, .events = POLLIN }, 1, wait_ms) > 0;
}

int follower_listen(const char *dev)
{
	int fd = open_socket(dev, bind);

	return fd >= 0 && listen(fd, BACKLOG) ? -errno : fd;
}

/* Only those count who could as well send a signal.  The caller's connection then stays
 * open, so that it learns of the end.
 */
bool follower_is_dismissed(int listener)
{
	for (int i = 0; i < BACKLOG; i++) {
		int fd = accept4(listener, NULL, NULL, SOCK_CLOEXEC);
		uid_t uid;
		char byte;

		if (fd < 0)
			break;
		uid = peer_of(fd).uid;
		if ((!uid || uid == geteuid()) && is_readable(fd, BYTE_WAIT_MS) &&
		    read(fd, &byte, 1) == 1)
			return true;
		close(fd);
	}
	return false;
}

int follower_find(const char *dev)
{
	int fd = open_socket(dev, connect), pid;

	if (fd < 0)
		return fd == -EAGAIN ? 0 : -1;
	pid = peer_of(fd).pid;
	close(fd);
	return pid;
}

void follower_dismiss(const char *dev)
{
	int fd = open_socket(dev, connect);

	if (fd < 0)
		return;
	if (send(fd, "", 1, MSG_NOSIGNAL) == 1)
		is_readable(fd, END_WAIT_MS);
	close(fd);
}
