/* SPDX-License-Identifier: GPL-2.0 */
/* The C library has the kernel's string functions. */
#ifndef _UNIT_LINUX_STRING_H
#define _UNIT_LINUX_STRING_H

#include <string.h>

#endif
