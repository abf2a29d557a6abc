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
DEBUG_CFLAGS := -O0 -g3 -DDEBUG $(shell CC=$(call quote,$(CC) $(BITS:%=-m%)) sh tools/build/sanitizers.sh)
endif
ALL_CFLAGS = $(CFLAGS) $(DEBUG_CFLAGS) $(BITS:%=-m%) -I. -DCOURSE_$(COURSE)
OUR_CFLAGS = $(ALL_CFLAGS) -std=c11 -D_GNU_SOURCE -D_FILE_OFFSET_BITS=64 -Wall -Wextra

# ---- The kit: the driver's objects, in a folder of their own for each choice of settings ----

KIT := build/kit-$(firstword $(shell \
	{ echo $(call quote,$(CC) $(OUR_CFLAGS) $(LDFLAGS)); $(CC) --version; cat config.h; } 2>&1 | cksum))

# Starting the compiler takes longer than most of these files do, so each stage is compiled as one
# unit. Only what runs for every request is optimised.
STAGES = base input run score cause inspect report
FAST_SOURCES = $(addprefix driver/run/,bare_replay.c bitmap.c check.c junk.c pattern.c)
UNITS = fast memlib timers $(STAGES)
SLOW = -O0

LIB_OBJECTS = $(UNITS:%=$(KIT)/lib/%.o)
SCRIPT_TOOLS = $(KIT)/tools/limit $(KIT)/tools/results

# ---- Targets ----

mdriver: objects ## ./mdriver, from mm.c (the default)
	@sh tools/build/link.sh $(KIT) $@ "$$MM" "$$MMFLAGS"

all: mdriver

debug: mdriver ## ./mdriver unoptimised, with symbols, assertions and sanitizers

compare: objects $(SCRIPT_TOOLS) ## rank allocators [MMS='FILE_OR_DIR...' TRACES=DIR CSV=OUT ARGS=]
	@CFLAGS=$(call quote,$(CFLAGS)) sh tools/grade/compare.sh $(KIT)

rules: $(KIT)/settings.sh ## check the allocator against the lab's programming rules
	@sh tools/grade/rules/rules.sh $(KIT) "$$MM" "$$MMFLAGS"

handin: objects ## check it, and copy it to HANDINDIR/TEAM-VERSION-mm.c
	@sh tools/grade/handin.sh $(KIT)

clean: ## remove all that make has built
	rm -rf build mdriver

help: ## this list
	@sed -n 's/^\([a-z.]*\):.*## \(.*\)/\1|\2/p' Makefile $(wildcard tools/project.mk) | \
		awk -F'|' '{ printf "  make %-11s %s\n", $$1, $$2 }'
	@echo "Settings: MM=FILE  MMFLAGS='-D...'  COURSE=classic|tsinghua|pku|ustc  BITS=32  CC  CFLAGS"

# Prints the kit's folder, for scripts.
kit: objects $(SCRIPT_TOOLS)
	@echo $(KIT)

# ---- How the kit is built ----

$(KIT)/settings.sh: tools/build/configure.sh
	@CFLAGS=$(call quote,$(ALL_CFLAGS)) LDFLAGS=$(call quote,$(LDFLAGS)) sh tools/build/configure.sh $(KIT)

# A second make builds these four at a time, or as the user's -j says. The first does one thing at a
# time, so that the two never write the same file at once.
objects:
	@$(MAKE) $(if $(findstring -j,$(MFLAGS)),,-j4) --no-print-directory DEBUG_CFLAGS='$(DEBUG_CFLAGS)' kit-files
kit-files: $(KIT)/settings.sh $(KIT)/mdriver.o $(LIB_OBJECTS)
	@:
ifneq ($(MAKECMDGOALS),kit-files)
.NOTPARALLEL:
endif

# $(call unit,NAME,SOURCES,FLAGS): the rule for the object $(KIT)/NAME.o.
define unit
$(KIT)/$(1).o: $(2) | $(KIT)/settings.sh
	@mkdir -p $$(@D)
	@$$(say) $$(CC) $(notdir $(1))
	@printf '#include <%s>\n' $(2) >$$(@:.o=.c)
	@$$(CC) $$(OUR_CFLAGS) $(3) -I$(KIT) -MMD -MP -c -o $$@ $$(@:.o=.c)
endef
stage_sources = $(filter-out $(FAST_SOURCES),$(wildcard driver/$(1)/*.c))

$(foreach stage,$(STAGES),$(eval $(call unit,lib/$(stage),$(call stage_sources,$(stage)),$(SLOW))))
$(eval $(call unit,lib/fast,$(FAST_SOURCES)))
$(eval $(call unit,lib/memlib,memlib.c))
$(eval $(call unit,lib/timers,clock.c fcyc.c fsecs.c))
$(eval $(call unit,mdriver,mdriver.c,$(SLOW)))
$(eval $(call unit,tools/limit,tools/grade/limit.c,$(SLOW)))
$(eval $(call unit,tools/results,$(wildcard tools/grade/results/*.c),$(SLOW)))

link_tool = @$(CC) $(ALL_CFLAGS) -o $@ $^ $(LDFLAGS) -lm
$(SCRIPT_TOOLS): %: %.o $(KIT)/lib/base.o $(KIT)/lib/timers.o
	$(link_tool)

$(KIT)/lib/report.o: $(KIT)/page.h
$(KIT)/page.h: $(wildcard driver/report/page/*) tools/build/embed.sh | $(KIT)/settings.sh
	@sh tools/build/embed.sh driver/report/page/map.html >$@

# Tests, benchmarks and packages. The student's handout comes without them.
-include tools/project.mk

-include $(wildcard $(KIT)/*.d $(KIT)/*/*.d)

.PHONY: all debug compare rules handin clean help kit objects kit-files
.DELETE_ON_ERROR:
