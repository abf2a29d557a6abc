/* release.h - The project's version, for `mdriver --version` and `make dist`. */
#ifndef RELEASE_H
#define RELEASE_H

#define RELEASE "1.3.0"

#endif
