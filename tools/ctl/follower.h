/* SPDX-License-Identifier: GPL-2.0 */
/* How other commands reach the "pdrrctl follow" of a device.  dev is its main name. */
#ifndef _PDRR_FOLLOWER_H
#define _PDRR_FOLLOWER_H

#include <stdbool.h>

/* For the follower.  Returns its socket or a negative errno: -EADDRINUSE if there is one. */
int follower_listen(const char *dev);
/* Once this is true the follower must end, and touch the device no more. */
bool follower_is_dismissed(int listener);

/* Returns its process id, 0 if that cannot be seen from here, or -1 if there is none. */
int follower_find(const char *dev);
/* Returns once it has ended, or has failed to in time. */
void follower_dismiss(const char *dev);

#endif
