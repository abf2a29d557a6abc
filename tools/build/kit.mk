# How the kit is built. Included by the Makefile.

# Starting the compiler takes longer than most of these files do, so each stage is compiled as one
# unit. Only what runs for every request is optimised.
STAGES = base input run watch score cause inspect report
TIMED_SOURCES = $(DRIVER)/run/bare_replay.c clock.c fcyc.c fsecs.c
CHECK_SOURCES = $(addprefix $(DRIVER)/run/,bitmap.c check.c junk.c live.c pattern.c)
UNITS = checks memlib timed $(STAGES)
SLOW = $(if $(DEBUG_CFLAGS),,-O0 -g0)
CHECKS = $(if $(DEBUG_CFLAGS),,-O1 -g0)

# Prints the kit's folder, for scripts.
kit: objects $(SCRIPT_TOOLS)
	@echo $(KIT)

$(KIT)/settings.sh: tools/build/configure.sh
	@CFLAGS=$(call quote,$(ALL_CFLAGS)) LDFLAGS=$(call quote,$(LDFLAGS)) sh tools/build/configure.sh $(KIT) $(DRIVER)
	$(if $(findstring s,$(filter-out --% -I%,$(filter -%,$(MFLAGS)))),,@echo 'Building the driver, once for these settings...')

# A second make builds these four at a time, or as the user's -j says. The first does one thing at a
# time, so that the two never write the same file at once.
objects:
	@$(MAKE) $(if $(findstring -j,$(MFLAGS)),,-j4) --no-print-directory DEBUG_CFLAGS='$(DEBUG_CFLAGS)' kit-files
kit-files: $(KIT)/settings.sh $(KIT)/symbols
	@:
ifneq ($(MAKECMDGOALS),kit-files)
.NOTPARALLEL:
endif

# $(call unit,NAME,SOURCES,FLAGS): the rule for the object $(KIT)/NAME.o.
define unit
$(KIT)/$(1).o: $(2) | $(KIT)/settings.sh
	@mkdir -p $$(@D)
	@printf '#include <%s>\n' $(2) >$$(@:.o=.c)
	@$$(CC) $$(OUR_CFLAGS) $(3) -I$(KIT) -MMD -MP -c -o $$@ $$(@:.o=.c)
endef
stage_sources = $(filter-out $(TIMED_SOURCES) $(CHECK_SOURCES),$(wildcard $(DRIVER)/$(1)/*.c))

$(foreach stage,$(STAGES),$(eval $(call unit,lib/$(stage),$(call stage_sources,$(stage)),$(SLOW))))
$(eval $(call unit,lib/checks,$(CHECK_SOURCES),$(CHECKS)))
$(eval $(call unit,lib/memlib,memlib.c))
$(eval $(call unit,lib/timed,$(TIMED_SOURCES)))
$(eval $(call unit,mdriver,mdriver.c,-O0))
$(foreach tool,$(notdir $(SCRIPT_TOOLS)),$(eval $(call unit,tools/$(tool),tools/grade/$(tool).c,$(SLOW))))
$(eval $(call unit,tools/tables,$(wildcard tools/grade/results/*.c),$(SLOW)))

# The names that the driver defines or uses, for link.sh.
$(KIT)/symbols: $(KIT)/mdriver.o $(UNITS:%=$(KIT)/lib/%.o)
	@. tools/lib.sh && use_kit $(KIT) && printf 'D %s\n' build mm_allocator verbose >$@ && symbols -g $^ >>$@

link_tool = @$(CC) $(ALL_CFLAGS) -o $@ $^ $(LDFLAGS) -lm
$(SCRIPT_TOOLS): %: %.o $(KIT)/tools/tables.o $(KIT)/lib/base.o $(KIT)/lib/timed.o
	$(link_tool)

$(KIT)/lib/report.o: $(KIT)/page.h
$(KIT)/page.h: $(wildcard $(DRIVER)/report/page/*) tools/build/embed.sh | $(KIT)/settings.sh
	@sh tools/build/embed.sh $(DRIVER)/report/page/map.html >$@

-include $(wildcard $(KIT)/*.d $(KIT)/*/*.d)

.PHONY: kit objects kit-files
.DELETE_ON_ERROR:
