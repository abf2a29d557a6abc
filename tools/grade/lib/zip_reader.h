/* zip_reader.h - Unpacks a zip file. It needs gzip, and no unzip. */
#ifndef ZIP_READER_H
#define ZIP_READER_H

#include "tools/grade/lib/unpacking.h"

/* Reads from `job->in`. */
void unpack_zip(struct unpacking *job);

#endif
