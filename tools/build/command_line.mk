# Refuses a setting on the command line that none of the goals would use. Included by settings.mk.

# ---- Which goal takes which settings ----

# Every goal takes these: the compiler's, make's own, some of the environment's, and those that scripts give.
ALWAYS_TAKEN = CC CPPFLAGS CFLAGS LDFLAGS LDLIBS BITS COURSE \
	SHELL MAKE MAKEFLAGS .SHELLFLAGS V PATH HOME TMPDIR COLUMNS LANG LC_% \
	BUILD MM_BUILD PROGRAM MAIN TIMER HANDOUT MAY_CHOOSE_CC SKIP_FORMS SKIP_RULES

OF_ALLOCATOR = MM MMFLAGS MMSRCS

taken_by_all = $(OF_ALLOCATOR)
taken_by_mdriver = $(OF_ALLOCATOR)
taken_by_debug = $(OF_ALLOCATOR)
taken_by_rules = $(OF_ALLOCATOR)
taken_by_libmm.so = $(OF_ALLOCATOR)
taken_by_compare = $(OF_ALLOCATOR) MMS SWEEP TRACES CSV ARGS
taken_by_handin = $(OF_ALLOCATOR) TEAM VERSION HANDINDIR TRACES
taken_by_use = $(KEEPABLE)
taken_by_grade = MMS TRACES CSV FEEDBACK LAYOUT CHARSET UNCONFINED JOBS ARGS
taken_by_handout = TRACES
taken_by_autolab = TRACES ARGS
taken_by_gradescope = TRACES ARGS
taken_by_install = PREFIX DESTDIR TRACES
taken_by_uninstall = $(taken_by_install)
taken_by_test = ONLY SLOW_TESTS TEST_LANES COURSE_TRACES CASES
taken_by_bench = $(OF_ALLOCATOR) TRACES ONLY
taken_by_fuzz = FUZZ_SECS

# They give the same files for every course.
GOALS_WITH_NO_COURSE = dist traces fuzz

USERS_GOALS = all debug rules libmm.so compare handin grade handout autolab gradescope install test bench fuzz
SETTINGS = $(sort $(foreach goal,$(USERS_GOALS),$(taken_by_$(goal))))

# $(call taken_by,GOAL): `make clean` and `make help` do the same whatever is set, and so lose nothing.
taken_by = $(if $(filter clean help environment $(BUILD)/% $(MM_BUILD)/%,$(1)),$(SETTINGS),$(taken_by_$(1)))

# ---- The check ----

TYPED := $(foreach name,$(.VARIABLES),$(if $(findstring command line,$(origin $(name))),$(name)))
TYPED_VALUES := $(foreach name,$(TYPED),$(value $(name)))

# An empty value asks for nothing, and a variable of the user's own may be a part of another setting.
is_idle = $(and $(value $(1)),$(if $(findstring $$($(1)),$(TYPED_VALUES)),,yes))

# In `make clean all`, only the second goal decides.
DECIDING_GOALS := $(or $(filter-out clean help,$(GOALS)),$(GOALS))
TAKEN := $(ALWAYS_TAKEN) $(foreach goal,$(DECIDING_GOALS),$(call taken_by,$(goal)))
ifeq ($(filter-out $(GOALS_WITH_NO_COURSE),$(DECIDING_GOALS)),)
TAKEN := $(filter-out $(if $(filter classic,$(COURSE)),,COURSE),$(TAKEN))
endif
REFUSED := $(firstword $(foreach name,$(filter-out $(TAKEN),$(TYPED)),$(if $(call is_idle,$(name)),$(name))))
TAKERS = $(strip $(foreach goal,$(USERS_GOALS),$(if $(filter $(REFUSED),$(ALWAYS_TAKEN) $(taken_by_$(goal))),$(goal))))

# A make that another project's Makefile has started also gets that project's settings.
ifneq ($(and $(REFUSED),$(filter 0,$(MAKELEVEL))),)
$(error `make $(DECIDING_GOALS)` does not use $(REFUSED). $(if $(TAKERS),It is for these targets: $(TAKERS),See `make help` for the settings))
endif
