# The targets that instructors and maintainers use. Included by the Makefile.

RELEASE = 1.0.0
TRACE_OBJECTS = $(addprefix $(KIT)/lib/,trace.o outfile.o interrupt.o util.o)
TOOLS = $(addprefix $(KIT)/tools/,gentraces package/zip bench/usage)

test: objects $(TOOLS) $(KIT)/tools/limit ## run all tests, or some [ONLY='reader driver']
	@CFLAGS=$(call quote,$(CFLAGS)) sh tests/run.sh $(KIT) $(ONLY)

fuzz: ## fuzz the trace reader and mm.c with clang's libFuzzer [FUZZ_SECS=600]
	@sh tests/fuzz/run.sh $(FUZZ_SECS)

bench: objects $(TOOLS) $(KIT)/tools/bench/speed.o ## measure space and speed [TRACES=DIR ONLY=space]
	@CFLAGS=$(call quote,$(CFLAGS)) sh tools/bench/bench.sh $(KIT) $(ONLY)

traces: $(KIT)/tools/gentraces ## write the synthetic traces again
	@. $(KIT)/settings.sh && $$EMULATOR $< traces

libmm.so: $(KIT)/settings.sh ## build/libmm.so: the allocator as a real program's malloc
	@sh tools/shim/build.sh $(KIT) build/$@ "$$MM" "$$MMFLAGS"

handout: objects ## build/malloclab-handout.tar: the student's starter [TRACES=DIR]
	@sh tools/package/package.sh $(KIT) $@

autolab: objects ## build/autolab/: a grader for Autolab [TRACES=DIR]
	@sh tools/package/package.sh $(KIT) $@

gradescope: objects $(KIT)/tools/package/zip ## build/gradescope.zip: the same for Gradescope
	@sh tools/package/package.sh $(KIT) $@

dist: $(KIT)/settings.sh ## build/malloclab-VERSION.tar.gz: the whole project
	@sh tools/package/package.sh $(KIT) $@ $(RELEASE)

install: objects $(KIT)/tools/limit ## install the malloclab command [PREFIX=/usr/local DESTDIR=]
	@sh tools/package/package.sh $(KIT) $@

uninstall: $(KIT)/settings.sh ## remove it again
	@sh tools/package/package.sh $(KIT) $@

# For tools/record.sh. Prints the folder of the two programs.
recorder: $(KIT)/tools/recorder/preload.so $(KIT)/tools/recorder/convert
	@echo $(KIT)/tools/recorder

$(KIT)/tools/recorder/preload.so: tools/recorder/preload.c tools/recorder/event.h
	@mkdir -p $(@D)
	@$(CC) $(OUR_CFLAGS) -shared -fPIC -o $@ $< -pthread -ldl

$(KIT)/tools/bench/usage: $(KIT)/lib/clock.o
$(TOOLS) $(KIT)/tools/recorder/convert: %: %.o $(TRACE_OBJECTS)
	@$(CC) $(ALL_CFLAGS) -o $@ $^ $(LDFLAGS)

.PHONY: test fuzz bench traces libmm.so handout autolab gradescope dist install uninstall recorder
