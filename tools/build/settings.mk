# Works out the compiler, its flags and the kit's name from the Makefile's settings.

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
ifneq ($(and $(filter use,$(MAKECMDGOALS)),$(MAKEOVERRIDES),$(if $(strip $(GIVEN)),,none)),)
$(error Only these can be kept: $(KEEPABLE))
endif
SETTINGS_CHECK = $(if $(strip $(GIVEN)),$(KIT)/settings.sh)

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

WIDTH_FLAG = $(if $(filter 32,$(BITS)),-m32)
ifneq ($(filter debug,$(MAKECMDGOALS)),)
DEBUG_CFLAGS := -O0 -g3 -DDEBUG $(if $(filter x32,$(BITS)),,\
	$(shell CC=$(call quote,$(CC) $(WIDTH_FLAG)) sh tools/build/sanitizers.sh))
endif

# The student's handout has the driver in tools/, to keep its top level as small as the classic one.
DRIVER = $(or $(wildcard tools/driver),driver)
INCLUDES = $(strip -I. $(if $(filter tools/%,$(DRIVER)),-Itools))

ALL_CFLAGS = $(strip $(filter-out -m32,$(CFLAGS)) $(DEBUG_CFLAGS) $(WIDTH_FLAG) $(INCLUDES) $(COURSE_FLAGS))
OUR_CFLAGS = $(ALL_CFLAGS) -std=c11 -D_GNU_SOURCE -D_FILE_OFFSET_BITS=64 -include config.h -Wall -Wextra

# The kit: the driver's objects, in a folder of their own for each choice of settings.
KIT := build/kit-$(firstword $(shell \
	{ echo $(call quote,$(CC) $(OUR_CFLAGS) $(LDFLAGS) $(BITS)); $(CC) --version; cat config.h; } 2>&1 | cksum))

SCRIPT_TOOLS = $(patsubst tools/grade/%.c,$(KIT)/tools/%,$(wildcard tools/grade/*.c))
