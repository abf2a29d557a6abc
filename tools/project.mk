# The targets that instructors and maintainers use. Included by the Makefile.

RELEASE = 1.2.0
TOOLS = $(addprefix $(KIT)/tools/,generate zip usage)

test: objects $(TOOLS) $(SCRIPT_TOOLS) ## run the tests [ONLY='reader driver' SLOW_TESTS=1]
	@CFLAGS=$(call quote,$(CFLAGS)) sh tests/run.sh $(KIT) $(ONLY)

fuzz: ## fuzz the trace reader and mm.c with clang's libFuzzer [FUZZ_SECS=600]
	@sh tests/fuzz/run.sh $(FUZZ_SECS)

bench: objects $(TOOLS) $(SCRIPT_TOOLS) $(KIT)/tools/speed.o $(KIT)/tools/first_run.o ## measure space and speed [TRACES=DIR ONLY=space]
	@CFLAGS=$(call quote,$(CFLAGS)) sh tools/bench/bench.sh $(KIT) $(ONLY)

traces: $(KIT)/tools/generate ## write the synthetic traces again
	@. $(KIT)/settings.sh && $$EMULATOR $< traces

libmm.so: $(KIT)/settings.sh ## build/libmm.so: the allocator as a real program's malloc
	@SOURCES="$$MMSRCS" sh tools/programs/build.sh $(KIT) build/$@ "$$MM" "$$MMFLAGS"

grade: objects $(SCRIPT_TOOLS) ## grade a class [MMS=DIR_OR_ZIP TRACES=DIR CSV=OUT FEEDBACK=DIR]
	@sh tools/grade/class.sh $(KIT)

handout: objects $(SCRIPT_TOOLS) ## build/malloclab-handout.tar: the student's starter [TRACES=DIR]
	@sh tools/package/package.sh $(KIT) $@

autolab: objects $(SCRIPT_TOOLS) ## build/autolab/: a grader for Autolab [TRACES=DIR]
	@sh tools/package/package.sh $(KIT) $@

gradescope: objects $(SCRIPT_TOOLS) $(KIT)/tools/zip ## build/gradescope.zip: the same for Gradescope
	@sh tools/package/package.sh $(KIT) $@

dist: $(KIT)/settings.sh ## build/malloclab-VERSION.tar.gz: the whole project
	@sh tools/package/package.sh $(KIT) $@ $(RELEASE)

install: objects $(SCRIPT_TOOLS) ## install the malloclab command [PREFIX=/usr/local DESTDIR=]
	@sh tools/package/package.sh $(KIT) $@

uninstall: $(KIT)/settings.sh ## remove it again
	@sh tools/package/package.sh $(KIT) $@

# For tools/record.sh. Prints the folder of the two programs.
recorder: $(KIT)/tools/preload.so $(KIT)/tools/convert
	@echo $(KIT)/tools

$(KIT)/tools/preload.so: $(addprefix tools/traces/recorder/,preload.c exec.c exec.h event.h)
	@mkdir -p $(@D)
	@$(CC) $(OUR_CFLAGS) -shared -fPIC -o $@ $(filter %.c,$^) -pthread -ldl

$(eval $(call unit,tools/generate,$(wildcard tools/traces/*.c)))
$(foreach source,traces/recorder/convert package/zip bench/usage bench/speed bench/first_run,\
	$(eval $(call unit,tools/$(notdir $(source)),tools/$(source).c)))
$(TOOLS) $(KIT)/tools/convert: %: %.o $(addprefix $(KIT)/lib/,base.o input.o timed.o)
	$(link_tool)

.PHONY: grade test fuzz bench traces libmm.so handout autolab gradescope dist install uninstall recorder
