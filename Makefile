# malloclab. `make` builds ./mdriver from mm.c; `make help` lists the rest.

# ---- Settings: give them on the command line, as in `make MM=other.c` ----

MM = mm.c
MMFLAGS =
COURSE = classic
BITS =
CFLAGS = -O2 -g
LDFLAGS =

TEAM =
VERSION = 1
HANDINDIR = .

# These reach the scripts through the environment, exactly as typed, whatever a file name holds.
TEXT_SETTINGS = MM MMFLAGS MMS TRACES CSV ARGS TEAM VERSION HANDINDIR PREFIX DESTDIR
$(foreach name,$(TEXT_SETTINGS),$(eval override $(name) := $$(value $(name))))
export $(TEXT_SETTINGS) CC COURSE BITS

quote = '$(subst ','\'',$(1))'
say = $(if $(findstring s,$(filter-out --%,$(firstword x$(MAKEFLAGS)))),:,echo)

ifneq ($(filter debug,$(MAKECMDGOALS)),)
DEBUG_CFLAGS := -O0 -g3 -DDEBUG $(shell CC=$(call quote,$(CC) $(BITS:%=-m%)) sh tools/sanitizers.sh)
endif
ALL_CFLAGS = $(CFLAGS) $(DEBUG_CFLAGS) $(BITS:%=-m%) -I. -DCOURSE_$(COURSE)
OUR_CFLAGS = $(ALL_CFLAGS) -std=c11 -D_GNU_SOURCE -D_FILE_OFFSET_BITS=64 -Wall -Wextra

# ---- The kit: the driver's objects, in a folder of their own for each choice of settings ----

KIT := build/kit-$(firstword $(shell \
	{ echo $(call quote,$(CC) $(OUR_CFLAGS) $(LDFLAGS)); $(CC) --version; cat config.h; } 2>&1 | cksum))

LIB_SOURCES = memlib.c fsecs.c fcyc.c clock.c $(filter-out driver/allocator.c,$(wildcard driver/*.c))
LIB_OBJECTS = $(addprefix $(KIT)/lib/,$(notdir $(LIB_SOURCES:.c=.o)))

# ---- Targets ----

mdriver: objects ## ./mdriver, from mm.c (the default)
	@sh tools/link.sh $(KIT) $@ "$$MM" "$$MMFLAGS"

all: mdriver

debug: mdriver ## ./mdriver unoptimised, with symbols, assertions and sanitizers

compare: objects $(KIT)/tools/limit ## rank allocators [MMS='FILE_OR_DIR...' TRACES=DIR CSV=OUT ARGS=]
	@CFLAGS=$(call quote,$(CFLAGS)) sh tools/compare/compare.sh $(KIT)

rules: $(KIT)/settings.sh ## check the allocator against the lab's programming rules
	@sh tools/rules/rules.sh $(KIT) "$$MM" "$$MMFLAGS"

handin: objects ## check it, and copy it to HANDINDIR/TEAM-VERSION-mm.c
	@sh tools/handin.sh $(KIT)

clean: ## remove all that make has built
	rm -rf build mdriver

help: ## this list
	@sed -n 's/^\([a-z.]*\):.*## \(.*\)/\1|\2/p' Makefile $(wildcard tools/project.mk) | \
		awk -F'|' '{ printf "  make %-11s %s\n", $$1, $$2 }'
	@echo "Settings: MM=FILE  MMFLAGS='-D...'  COURSE=classic|tsinghua|pku|ustc  BITS=32  CC  CFLAGS"

# Prints the kit's folder, for scripts.
kit: objects $(KIT)/tools/limit
	@echo $(KIT)

# Tests, benchmarks and packages. The student's handout comes without them.
-include tools/project.mk

# ---- How the kit is built ----

$(KIT)/settings.sh: tools/configure.sh
	@CFLAGS=$(call quote,$(ALL_CFLAGS)) LDFLAGS=$(call quote,$(LDFLAGS)) sh tools/configure.sh $(KIT)

# A second make builds these four at a time, or as the user's -j says. The first does one thing at a
# time, so that the two never write the same file at once.
objects:
	@$(MAKE) $(if $(findstring -j,$(MFLAGS)),,-j4) --no-print-directory DEBUG_CFLAGS='$(DEBUG_CFLAGS)' kit-files
kit-files: $(KIT)/settings.sh $(KIT)/mdriver.o $(LIB_OBJECTS)
	@:
ifneq ($(MAKECMDGOALS),kit-files)
.NOTPARALLEL:
endif

define compile
@mkdir -p $(@D)
@$(say) $(CC) $<
@$(CC) $(OUR_CFLAGS) -I$(KIT) -MMD -MP -c -o $@ $<
endef

$(KIT)/lib/%.o: driver/%.c | $(KIT)/settings.sh
	$(compile)
$(KIT)/lib/%.o: %.c | $(KIT)/settings.sh
	$(compile)
$(KIT)/%.o: %.c | $(KIT)/settings.sh
	$(compile)

$(KIT)/tools/limit: $(KIT)/tools/limit.o $(addprefix $(KIT)/lib/,clock.o interrupt.o util.o)
	@$(CC) $(ALL_CFLAGS) -o $@ $^ $(LDFLAGS)

$(KIT)/lib/map.o: $(KIT)/page.h
$(KIT)/page.h: $(wildcard driver/page/*) tools/embed.sh | $(KIT)/settings.sh
	@sh tools/embed.sh driver/page/map.html >$@

-include $(wildcard $(KIT)/*.d $(KIT)/*/*.d $(KIT)/*/*/*.d)

.PHONY: all debug compare rules handin clean help kit objects kit-files
.DELETE_ON_ERROR:
