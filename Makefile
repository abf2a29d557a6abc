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

quote = '$(subst ','\'',$(1))'

# `make use` keeps settings in this file. Those on the command line win.
KEPT_FILE = .kept-settings
KEEPABLE = MM MMFLAGS MMSRCS COURSE BITS CC CFLAGS LDFLAGS TEAM VERSION HANDINDIR TRACES
GIVEN := $(foreach name,$(KEEPABLE),$(if $(findstring command,$(origin $(name))),$(name)))
ifeq ($(wildcard $(KEPT_FILE))$(IGNORE_KEPT)$(filter test,$(MAKECMDGOALS)),$(KEPT_FILE))
KEPT := $(filter-out $(GIVEN),$(filter $(KEEPABLE),$(shell sed 's/=.*//' $(KEPT_FILE))))
$(foreach name,$(KEPT),$(eval $(name) := $$(shell sed -n 's/^$(name)=//p' $(KEPT_FILE))))
ifneq ($(and $(KEPT),$(filter-out use kit kit-files recorder clean,$(or $(MAKECMDGOALS),all))),)
$(info Kept by `make use`: $(foreach name,$(KEPT),$(name)=$($(name))))
endif
endif

# These reach the scripts through the environment, exactly as typed, whatever a file name holds.
TEXT_SETTINGS = COURSE MM MMFLAGS MMSRCS MMS TRACES CSV FEEDBACK ARGS TEAM VERSION HANDINDIR PREFIX DESTDIR
$(foreach name,$(TEXT_SETTINGS),$(eval override $(name) := $$(value $(name))))
TO_KEEP := $(foreach name,$(GIVEN),$(call quote,$(name)=$($(name))))

# The classic Makefile has -m32 in CFLAGS.
override BITS := $(or $(BITS),$(if $(filter -m32,$(CC) $(CFLAGS)),32))
export $(TEXT_SETTINGS) CC BITS HANDOUT

# If the course cannot be read, configure.sh says why. CMU compiles with clang, and some files need it.
COURSE_FLAGS := $(or $(shell CC=$(call quote,$(CC)) COURSE_SHOWN=$(call quote,$(COURSE_SHOWN)) \
	sh tools/build/course.sh $(call quote,$(COURSE)) 2>/dev/null),-DCOURSE_UNREADABLE)
ifeq ($(origin CC)$(BITS),default)
CC := $(shell $(CC) $(COURSE_FLAGS) -dM -E config.h 2>/dev/null | grep -q 'WANTS_CLANG 1' && \
	command -v clang >/dev/null && echo clang || echo $(CC))
endif

say = $(if $(findstring s,$(filter-out --% -I%,$(filter -%,$(MFLAGS)))),:,echo)

WIDTH_FLAG = $(if $(filter 32,$(BITS)),-m32)
ifneq ($(filter debug,$(MAKECMDGOALS)),)
DEBUG_CFLAGS := -O0 -g3 -DDEBUG $(if $(filter x32,$(BITS)),,\
	$(shell CC=$(call quote,$(CC) $(WIDTH_FLAG)) sh tools/build/sanitizers.sh))
endif
ALL_CFLAGS = $(filter-out -m32,$(CFLAGS)) $(DEBUG_CFLAGS) $(WIDTH_FLAG) -I. $(COURSE_FLAGS)
OUR_CFLAGS = $(ALL_CFLAGS) -std=c11 -D_GNU_SOURCE -D_FILE_OFFSET_BITS=64 -include config.h -Wall -Wextra

# ---- The kit: the driver's objects, in a folder of their own for each choice of settings ----

KIT := build/kit-$(firstword $(shell \
	{ echo $(call quote,$(CC) $(OUR_CFLAGS) $(LDFLAGS) $(BITS)); $(CC) --version; cat config.h; } 2>&1 | cksum))

# Starting the compiler takes longer than most of these files do, so each stage is compiled as one
# unit. Only what runs for every request is optimised.
STAGES = base input run watch score cause inspect report
TIMED_SOURCES = driver/run/bare_replay.c clock.c fcyc.c fsecs.c
CHECK_SOURCES = $(addprefix driver/run/,bitmap.c check.c junk.c live.c pattern.c)
UNITS = checks memlib timed $(STAGES)
SLOW = $(if $(DEBUG_CFLAGS),,-O0 -g0)
CHECKS = $(if $(DEBUG_CFLAGS),,-O1 -g0)

LIB_OBJECTS = $(UNITS:%=$(KIT)/lib/%.o)
SCRIPT_TOOLS = $(KIT)/tools/limit $(KIT)/tools/results

# ---- Targets ----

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

use: $(if $(strip $(GIVEN)),$(KIT)/settings.sh) ## keep the settings given for later commands; with none, forget them
	$(if $(and $(MAKEOVERRIDES),$(if $(strip $(GIVEN)),,x)),$(error Only these can be kept: $(KEEPABLE)))
	@sh tools/build/use.sh $(KEPT_FILE) $(TO_KEEP)

clean: ## remove all that make has built
	rm -rf build mdriver mdriver.dSYM

help: ## this list
	@sed -n 's/^\([a-z.]*\):.*## \(.*\)/\1|\2/p' Makefile $(wildcard tools/project.mk) | \
		awk -F'|' '{ printf "  make %-11s %s\n", $$1, $$2 }'
	@echo "Settings: MM=FILE  MMFLAGS='-D...'  MMSRCS='FILE...'  BITS=32|x32|64  CC  CFLAGS"
	@echo "          COURSE=$$(sed -n 's/^#define COURSE_NAME "\(.*\)"/\1/p' config.h | sort | tr '\n' '|')FOLDER"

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
stage_sources = $(filter-out $(TIMED_SOURCES) $(CHECK_SOURCES),$(wildcard driver/$(1)/*.c))

$(foreach stage,$(STAGES),$(eval $(call unit,lib/$(stage),$(call stage_sources,$(stage)),$(SLOW))))
$(eval $(call unit,lib/checks,$(CHECK_SOURCES),$(CHECKS)))
$(eval $(call unit,lib/memlib,memlib.c))
$(eval $(call unit,lib/timed,$(TIMED_SOURCES)))
$(eval $(call unit,mdriver,mdriver.c,-O0))
$(eval $(call unit,tools/limit,tools/grade/limit.c,$(SLOW)))
$(eval $(call unit,tools/results,$(wildcard tools/grade/results/*.c),$(SLOW)))

link_tool = @$(CC) $(ALL_CFLAGS) -o $@ $^ $(LDFLAGS) -lm
$(SCRIPT_TOOLS): %: %.o $(KIT)/lib/base.o $(KIT)/lib/timed.o
	$(link_tool)

$(KIT)/lib/report.o: $(KIT)/page.h
$(KIT)/page.h: $(wildcard driver/report/page/*) tools/build/embed.sh | $(KIT)/settings.sh
	@sh tools/build/embed.sh driver/report/page/map.html >$@

# Tests, benchmarks and packages. The student's handout comes without them.
-include tools/project.mk

-include $(wildcard $(KIT)/*.d $(KIT)/*/*.d)

.PHONY: all debug compare rules handin use clean help kit objects kit-files
.DELETE_ON_ERROR:
