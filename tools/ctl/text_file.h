/* SPDX-License-Identifier: GPL-2.0 */
/* A file of commands, as any editor may have saved it. */
#ifndef _PDRR_TEXT_FILE_H
#define _PDRR_TEXT_FILE_H

struct text_file {
	const char *path;
	char *rest;
	unsigned int line;	/* the number of the last one read */
};

/* "-" is standard input.  Exits after a message if the file cannot be read as text. */
void text_file_open(struct text_file *file, const char *path);
/* Each line in turn, and then NULL.  It has no comment or leading blank, and is joined to
 * the next if it ends in a backslash.  It stays valid, and may be changed.
 */
char *text_file_line(struct text_file *file);

#endif
