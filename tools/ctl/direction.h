/* SPDX-License-Identifier: GPL-2.0 */
/* The two directions of a link: out of the shaped device, and into it. */
#ifndef _PDRR_DIRECTION_H
#define _PDRR_DIRECTION_H

enum direction { UP, DOWN, DIRECTIONS };

#endif
