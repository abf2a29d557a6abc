# malloclab. `make` builds ./mdriver from mm.c; `make help` lists the rest.

# ---- Settings: give them on the command line, as in `make MM=other.c` ----

MM = mm.c
MMFLAGS =
MMSRCS =
COURSE = classic
BITS =
CFLAGS = -O2 -g
LDFLAGS =

TEAM =
VERSION = 1
HANDINDIR = .

# Set in the student's handout and in the graders: see HANDOUT_IS_STRICT in config.h.
HANDOUT =

include tools/build/settings.mk

# ---- Targets ----

# This compiles the allocator, prints the command that does it, and links the result with the driver.
mdriver: objects ## ./mdriver, from mm.c (the default)
	@SOURCES="$$MMSRCS" sh tools/build/link.sh $(KIT) $@ "$$MM" "$$MMFLAGS"

all: mdriver

debug: mdriver ## ./mdriver unoptimised, with symbols, assertions and sanitizers

compare: objects $(SCRIPT_TOOLS) ## rank allocators [MMS='FILE_OR_DIR...' TRACES=DIR CSV=OUT ARGS=]
	@sh tools/grade/compare.sh $(KIT)

rules: $(KIT)/settings.sh ## check the allocator against the lab's programming rules
	@SOURCES="$$MMSRCS" sh tools/grade/rules/rules.sh $(KIT) "$$MM" "$$MMFLAGS"

handin: objects ## check it, and copy it to HANDINDIR/TEAM-VERSION-mm.c
	@sh tools/grade/handin.sh $(KIT)

use: $(SETTINGS_CHECK) ## keep the settings given for later commands; with none, forget them
	@sh tools/build/use.sh $(KEPT_FILE) $(TO_KEEP)

clean: ## remove all that make has built
	rm -rf build mdriver mdriver.dSYM

help: ## this list
	@sh tools/build/help.sh

.PHONY: all debug compare rules handin use clean help

include tools/build/kit.mk

# Tests, benchmarks and packages. The student's handout comes without them.
-include tools/project.mk
