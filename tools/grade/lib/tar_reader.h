/*
 * tar_reader.h - Unpacks a tar file. It needs the program that undoes the compression, and no tar.
 */
#ifndef TAR_READER_H
#define TAR_READER_H

#include "tools/grade/lib/unpacking.h"

void unpack_tar(struct unpacking *job, const char *path, const char *filter);

#endif
