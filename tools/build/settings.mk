# Turns the Makefile's settings into the commands that it runs.

quote = '$(subst ','\'',$(1))'

# The variables with these names, as words of a shell command: NAME='value' ...
assignments = $(foreach name,$(1),$(name)=$(call quote,$($(name))))

GOALS := $(or $(MAKECMDGOALS),all)

# ---- Settings that `make use` has kept. Those on the command line win. ----

KEPT_FILE = .kept-settings
KEEPABLE = MM MMFLAGS MMSRCS COURSE BITS CC CPPFLAGS CFLAGS LDFLAGS LDLIBS TEAM VERSION HANDINDIR TRACES
GIVEN := $(strip $(foreach name,$(KEEPABLE),$(if $(findstring command,$(origin $(name))),$(name))))
KEPT :=

include tools/build/command_line.mk

ifeq ($(wildcard $(KEPT_FILE))$(IGNORE_KEPT)$(filter test,$(GOALS)),$(KEPT_FILE))
KEPT := $(filter-out $(GIVEN),$(filter $(KEEPABLE),$(shell sed 's/=.*//' $(KEPT_FILE))))
endif

# $(call kept_or,NAME,VALUE)
kept_or = $(if $(filter $(1),$(KEPT)),$(shell sed -n 's/^$(1)=//p' $(KEPT_FILE)),$(2))

MAY_CHOOSE_CC := $(if $(filter CC,$(KEPT)),,$(filter default,$(origin CC)))
CC := $(call kept_or,CC,$(CC))
CPPFLAGS := $(call kept_or,CPPFLAGS,$(CPPFLAGS))
CFLAGS := $(call kept_or,CFLAGS,$(CFLAGS))
LDFLAGS := $(call kept_or,LDFLAGS,$(LDFLAGS))
LDLIBS := $(call kept_or,LDLIBS,$(LDLIBS))

# These are taken exactly as typed, so that a $ in a file's name stays a $.
as_typed = $(call kept_or,$(1),$(value $(1)))

# $(call as_path,VALUE): sh and zsh leave the ~ in NAME=~/folder as it is. The two ^ mark the start.
as_path = $(if $(filter ~ ~/%,$(firstword $(1))),$(HOME)$(subst ^^~,,^^$(1)),$(1))

override MM := $(call as_path,$(call as_typed,MM))
override MMFLAGS := $(call as_typed,MMFLAGS)
override MMSRCS := $(call as_typed,MMSRCS)
override COURSE := $(call as_path,$(call as_typed,COURSE))
override BITS := $(call as_typed,BITS)
override TEAM := $(call as_typed,TEAM)
override VERSION := $(call as_typed,VERSION)
override HANDINDIR := $(call as_path,$(call as_typed,HANDINDIR))
override TRACES := $(call as_path,$(call as_typed,TRACES))
override MMS := $(call as_path,$(value MMS))
override SWEEP := $(value SWEEP)
override CSV := $(call as_path,$(value CSV))
override FEEDBACK := $(call as_path,$(value FEEDBACK))
override ARGS := $(value ARGS)
override LAYOUT := $(value LAYOUT)
override CHARSET := $(value CHARSET)
override JOBS := $(value JOBS)
override PREFIX := $(call as_path,$(value PREFIX))
override DESTDIR := $(call as_path,$(value DESTDIR))

# What is left of the kind is ~name, which only a shell can look up.
$(foreach name,HANDINDIR CSV FEEDBACK PREFIX DESTDIR,$(if $(filter ~%,$(firstword $($(name)))),\
	$(error $(name) starts with the name of a user's home folder. Write that path in full)))

ifneq ($(and $(KEPT),$(filter-out use clean,$(GOALS))),)
$(info Kept by `make use`: $(foreach name,$(KEPT),$(name)=$($(name))))
endif
ifneq ($(and $(filter use,$(GOALS)),$(MAKEOVERRIDES),$(if $(GIVEN),,none)),)
$(error Only these can be kept: $(KEEPABLE))
endif
TO_KEEP := $(call assignments,$(GIVEN))

# ---- Jobs ----

# make starts sooner without its built-in rules.
MAKEFLAGS += --no-builtin-rules

# Unless -j says otherwise, build four files at a time. For `make grade`, -j counts students.
ifeq ($(MAKELEVEL) $(words $(GOALS)) $(filter grade,$(GOALS)),0 1 )
MAKEFLAGS += -j4
endif
ifneq ($(filter clean,$(GOALS)),)
.NOTPARALLEL:
endif

# Two makes in one folder would write the same files, so the second waits. A make that a script of ours
# starts has the lock already.
LOCK := :
ifeq ($(HAS_LOCK)$(filter help uninstall,$(GOALS)),)
LOCK := sh tools/build/lock.sh $$PPID
$(shell $(LOCK))
endif
export HAS_LOCK := yes

# ---- The commands ----

# The student's handout has the driver in tools/, to keep its top level as small as the classic one.
DRIVER := $(or $(wildcard tools/driver),driver)
INCLUDES := $(strip -I. $(if $(filter tools/%,$(DRIVER)),-Itools))

# The classic Makefile has -m32 in CFLAGS.
override BITS := $(or $(BITS),$(if $(filter -m32,$(CC) $(CFLAGS)),32))
M32 := $(if $(filter 32,$(BITS)),-m32)

DEBUG_CFLAGS :=
ifneq ($(filter debug,$(GOALS)),)
BUILD := $(BUILD)/debug
DEBUG_CFLAGS := -O0 -g3 -DDEBUG $(if $(filter x32,$(BITS)),,$(shell sh tools/build/sanitizers.sh $(CC) $(M32)))
endif

# $(call joined,A,B): with a blank between them, unless one is empty. $(strip) would change quoted blanks.
joined = $(1)$(if $(and $(1),$(2)), )$(2)

ALL_CFLAGS := $(call joined,$(CFLAGS),$(strip $(DEBUG_CFLAGS) $(M32)))
UNUSUAL_CFLAGS := $(if $(subst x-O2 -g,,x$(CFLAGS)),$(or $(CFLAGS),-O0))
COMMON_FLAGS := $(call joined,$(CPPFLAGS),$(ALL_CFLAGS)) $(INCLUDES)
LINK_FLAGS := $(call joined,$(ALL_CFLAGS),$(LDFLAGS))
LIBRARIES := $(call joined,$(LDLIBS),-lm)

# configure.sh tries out the compiler, reads the course, and prints the folder that has its findings.
CONFIGURE = $(call assignments,BUILD CC MAY_CHOOSE_CC COMMON_FLAGS LINK_FLAGS LIBRARIES BITS COURSE COURSE_SHOWN HANDOUT) \
	sh tools/build/configure.sh
COURSE_BUILD :=
ifneq ($(filter-out clean help uninstall $(if $(GIVEN),,use),$(GOALS)),)
COURSE_BUILD := $(or $(shell $(CONFIGURE)),$(error Nothing was built))
include $(COURSE_BUILD)/config.mk
endif

COMPILE = $(CC) $(COMMON_FLAGS) -std=c11 -D_GNU_SOURCE -D_FILE_OFFSET_BITS=64 -Wall -Wextra -MMD -MP
MM_COMPILE = $(MM_CC) $(COMMON_FLAGS) $(COURSE_FLAGS) -Wall $(COURSE_MM_FLAGS)
LINK = $(MM_CC) $(LINK_FLAGS)

# ---- The allocator ----

# Its source files are called units: mm for MM, then mm2, mm3... for MMSRCS and the course's helpers.
# Their paths may hold any character, so make never sees them as targets.
SOURCE_SCRIPT = $(call assignments,MM MMSRCS MM_BUILD COURSE_HEADERS COURSE_HELPERS) sh tools/build/source.sh
MM_UNITS := $(if $(MMSRCS)$(COURSE_HELPERS),$(shell $(SOURCE_SCRIPT)),mm)
mm_source = $(shell $(SOURCE_SCRIPT) $(1))

# Those that examine.sh found this allocator to need, then the user's, and then those for 4-byte pointers.
mm_flags = $(call joined,$(call joined,$(shell cat $(MM_BUILD)/flags 2>/dev/null),$(MMFLAGS)),$(MM_WIDTH_FLAGS))

# A script may leave out forms that it has no use for, by patterns such as %instrumented, and the rules.
SKIP_FORMS =
SKIP_RULES =
OTHER_FORMS = $(filter-out $(SKIP_FORMS),$(POSSIBLE_FORMS))

# ---- What the scripts get ----

# A package is built with the same flags as here.
export PACKAGED_SETTINGS = $(call assignments,CPPFLAGS CFLAGS LDFLAGS LDLIBS BITS)

# For a make that a script starts.
SAME_SETTINGS = $(call assignments,BUILD TIMER CC MAY_CHOOSE_CC CPPFLAGS CFLAGS LDFLAGS LDLIBS BITS COURSE HANDOUT)

export MM MMFLAGS MMSRCS COURSE BITS TEAM VERSION HANDINDIR TRACES MMS SWEEP CSV FEEDBACK ARGS LAYOUT JOBS PREFIX DESTDIR
export CHARSET UNCONFINED
export BUILD COURSE_BUILD MM_BUILD PROGRAM DRIVER OTHER_FORMS SAME_SETTINGS
export COMMON_FLAGS DEBUG_CFLAGS UNUSUAL_CFLAGS COMPILE MM_COMPILE LINK LIBRARIES
