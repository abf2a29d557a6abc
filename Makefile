# malloclab. `make` builds ./mdriver from mm.c; `make help` lists the rest.

# ---- Settings: give them on the command line, as in `make MM=other.c` ----

MM = mm.c
MMFLAGS =
MMSRCS =
COURSE = classic
BITS =
CFLAGS = -O2 -g
CPPFLAGS ?=
LDFLAGS ?=
LDLIBS ?=

TEAM =
VERSION = 1
HANDINDIR = .

# Set in the student's handout and in the graders: see HANDOUT_IS_STRICT in config.h.
HANDOUT =

# Scripts change these, to build another program and leave ./mdriver as it is.
BUILD = build
MM_BUILD = build/mm
PROGRAM = mdriver
MAIN = $(BUILD)/mdriver.o
TIMER = $(BUILD)/fsecs.o $(BUILD)/fcyc.o

# This gives COMPILE, MM_COMPILE and LINK, and what was found out about the compiler and the course.
include tools/build/settings.mk

# ---- The program ----

# The classic files are named in the command. The other objects are listed in the two files after an @.
CLASSIC_OBJECTS = $(COURSE_BUILD)/memlib.o $(TIMER) $(BUILD)/clock.o

$(PROGRAM): $(MM_BUILD)/stamp $(MM_BUILD)/objects $(MAIN) $(CLASSIC_OBJECTS) $(BUILD)/objects ## ./mdriver, from mm.c (the default)
	$(call joined,$(CONFINE),$(LINK)) -o $@ $(MAIN) $(CLASSIC_OBJECTS) @$(BUILD)/objects @$(MM_BUILD)/objects $(LIBRARIES)
	@cksum <$@ >$(MM_BUILD)/program.sum
	@$(if $(DSYMUTIL),$(DSYMUTIL) $@)
	@touch -t 198101010000 $(MM_BUILD)/stamp
	@$(if $(EMULATOR),echo 'This machine cannot run $@ by itself. Use: $(EMULATOR) ./$@ (package: qemu-user)')

# ---- The driver: built once, for every course and allocator ----

# $(call objects_of,SOURCES)
objects_of = $(patsubst %.c,$(BUILD)/%.o,$(wildcard $(1)))

DRIVER_OBJECTS = $(filter-out %/bind/binding.o %/bind/course.o,$(call objects_of,$(DRIVER)/*/*.c)) $(BUILD)/page.o
BASE_OBJECTS = $(call objects_of,$(DRIVER)/base/*.c) $(BUILD)/clock.o

# What an allocator may use of the driver, most of it only if it is instrumented or ILP32.
RUNTIME_OBJECTS = $(addprefix $(BUILD)/$(DRIVER)/bind/,exports.o hooks.o logger.o ilp32.o)

$(BUILD)/%.o: %.c $(BUILD)/flags
	@$(if $(wildcard $(@D)),,mkdir -p $(@D))
	$(QUIET)$(call joined,$(COMPILE),$(LEVEL)) -c -o $@ $<

$(BUILD)/objects: $(DRIVER_OBJECTS)
	@echo $^ >$@

# Only the commands for the classic files are printed; `make -n` shows all. To keep the first build
# short, the other files are optimised only if they run for every request, and gcc keeps no record of
# where each macro of the system's headers was expanded.
$(BUILD)/$(DRIVER)/%.o $(BUILD)/tools/%.o: QUIET = @
ifeq ($(DEBUG_CFLAGS),)
$(BUILD)/$(DRIVER)/%.o $(BUILD)/tools/%.o: LEVEL = -O0 -g0 $(if $(IS_CLANG),,-ftrack-macro-expansion=0)
$(addprefix $(BUILD)/$(DRIVER)/run/,bitmap.o check.o junk.o live.o pattern.o): LEVEL = -O1 -g0
$(BUILD)/$(DRIVER)/run/bare_replay.o: LEVEL =
endif

# The hooks look into the allocator's stack frames, which a sanitizer would forbid.
$(BUILD)/$(DRIVER)/bind/hooks.o: LEVEL = -O0 -g0 -fno-sanitize=all
$(BUILD)/$(DRIVER)/bind/logger.o: LEVEL = -O1 -g0 -fno-sanitize=all

# The web page for --map.
$(BUILD)/page.c: $(wildcard $(DRIVER)/report/page/*) tools/build/embed.sh
	@sh tools/build/embed.sh $(DRIVER)/report/page/map.html >$@

$(BUILD)/page.o: $(BUILD)/page.c $(BUILD)/flags
	@$(COMPILE) -g0 -c -o $@ $<

# ---- The course: besides the allocator, only these two files read config.h ----

COURSE_OBJECTS = $(COURSE_BUILD)/memlib.o $(COURSE_BUILD)/course.o

$(COURSE_BUILD)/memlib.o: memlib.c $(COURSE_BUILD)/config.mk
	$(COMPILE) $(COURSE_FLAGS) -c -o $@ $<

$(COURSE_BUILD)/course.o: $(DRIVER)/bind/course.c $(COURSE_BUILD)/config.mk
	@$(COMPILE) $(COURSE_FLAGS) -g0 -c -o $@ $<

# ---- The allocator ----

# File times cannot be trusted here: `mv old.c mm.c` keeps the old time, and Apple's make compares whole
# seconds. So examine.sh runs every time, and removes the stamp if the allocator's content or a setting has
# changed. All that depends on a missing file is made again. The link puts the stamp back, as an old file.
$(MM_BUILD)/stamp: FORCE
	@sh tools/build/examine.sh

MM_OBJECTS = $(MM_UNITS:%=$(MM_BUILD)/%.o)

$(MM_OBJECTS): $(MM_BUILD)/%.o: $(MM_BUILD)/stamp
	$(call joined,$(CONFINE),$(call joined,$(MM_COMPILE),$(mm_flags))) -o $@ -c $(call mm_source,$*)

# The allocator is linked in several forms: the main one, which is scored, and those in OTHER_FORMS,
# for a second try and for finding a bug. form.sh explains them.
FORM_NEEDS = $(COURSE_OBJECTS) $(RUNTIME_OBJECTS) $(BUILD)/tools/build/probes/program.o
FORM_LISTS = $(OTHER_FORMS:%=$(MM_BUILD)/%.objects)

$(MM_BUILD)/main.objects: $(MM_BUILD)/stamp $(MM_OBJECTS) $(FORM_NEEDS)
	@sh tools/build/form.sh main $(FORM_NEEDS)

$(FORM_LISTS): $(MM_BUILD)/%.objects: $(MM_BUILD)/stamp $(FORM_NEEDS)
	@sh tools/build/form.sh $* $(FORM_NEEDS)

$(MM_BUILD)/diagnostics: $(MM_BUILD)/stamp
	@sh tools/build/diagnostics.sh >$@

# The rules for which a grader gives 0. mdriver warns of them.
RULES = $(if $(SKIP_RULES),:,sh tools/grade/rules/rules.sh)

$(MM_BUILD)/written-facts: $(MM_BUILD)/stamp
	@$(RULES) written >$@ 2>/dev/null || : >$@

$(MM_BUILD)/rules: $(MM_BUILD)/stamp $(MM_BUILD)/written-facts $(MM_BUILD)/main.objects $(FORM_LISTS)
	@$(RULES) built >$@ 2>/dev/null; echo $$? >$@.status

$(MM_BUILD)/objects: $(MM_BUILD)/stamp $(MM_BUILD)/main.objects $(FORM_LISTS) $(MM_BUILD)/diagnostics $(MM_BUILD)/rules
	@sh tools/build/facts.sh >$(MM_BUILD)/facts.c
	@$(COMPILE) -O0 -g0 -w -c -o $(MM_BUILD)/facts.o $(MM_BUILD)/facts.c
	@echo $(COURSE_BUILD)/course.o $(MM_BUILD)/facts.o | cat - $(filter %.objects,$^) >$@

# ---- The programs that the scripts in tools/grade call ----

GRADE_TOOLS = $(patsubst %.o,%,$(call objects_of,tools/grade/*.c))

$(GRADE_TOOLS): %: %.o $(call objects_of,tools/grade/lib/*.c) $(BASE_OBJECTS)
	@$(LINK) -o $@ $^ $(LIBRARIES)

# ---- Targets ----

all: $(PROGRAM)

debug: $(PROGRAM) ## ./mdriver unoptimised, with symbols, assertions and sanitizers

compare: prepare ## rank allocators [MMS='FILE_OR_DIR...' SWEEP='NAME=1,2' TRACES=DIR CSV=OUT ARGS=]
	@sh tools/grade/compare.sh

rules: ## check the allocator against the lab's programming rules
	@sh tools/grade/rules/rules.sh

handin: prepare ## check it, and copy it to HANDINDIR/TEAM-VERSION-mm.c
	@sh tools/grade/handin.sh

use: ## keep the settings given for later commands; with none, forget them
	@sh tools/build/use.sh $(KEPT_FILE) $(TO_KEEP)

# In `make clean all`, the next goal needs the lock and the configuration again.
clean: ## remove all that make has built
	rm -rf build mdriver mdriver.dSYM
	@$(if $(COURSE_BUILD),$(LOCK) && $(CONFIGURE) >/dev/null)

help: ## this list
	@sh tools/build/help.sh

# For scripts: builds all that does not depend on the allocator.
prepare: $(MAIN) $(CLASSIC_OBJECTS) $(BUILD)/objects $(FORM_NEEDS) $(GRADE_TOOLS)
	@:

# For a script that make has not started: prints the variables that make exports, as shell commands.
environment:
	@export -p

.PHONY: all debug compare rules handin use clean help prepare environment FORCE
.DELETE_ON_ERROR:

# The headers of each object, as -MMD has listed them.
-include $(wildcard $(BUILD)/*.d $(COURSE_BUILD)/*.d)
-include $(foreach folder,driver tests tools,$(wildcard $(addprefix $(BUILD)/$(folder)/,*.d */*.d */*/*.d)))

# Tests, benchmarks and packages. The student's handout comes without them.
-include tools/project.mk
