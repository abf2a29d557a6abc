# The targets that instructors and maintainers use. Included by the Makefile.

RELEASE = $(shell echo RELEASE | $(CC) -E -P -imacros $(DRIVER)/base/release.h -)

# ---- Programs ----

GENERATE = $(BUILD)/tools/traces/generate
CONVERT = $(BUILD)/tools/traces/recorder/convert
PRELOAD = $(BUILD)/tools/traces/recorder/preload.so
ZIP = $(BUILD)/tools/package/zip
USAGE = $(BUILD)/tools/bench/usage
TRACE_OBJECTS = $(addprefix $(BUILD)/$(DRIVER)/input/,lines.o reader.o trace.o trace_file.o)

$(GENERATE): $(call objects_of,tools/traces/*.c)
$(ZIP): $(BUILD)/tools/grade/lib/zip_format.o
$(GENERATE) $(CONVERT): $(TRACE_OBJECTS)
$(GENERATE) $(CONVERT) $(ZIP) $(USAGE): %: %.o $(BASE_OBJECTS)
	@$(LINK) -o $@ $^ $(LIBRARIES)

$(PRELOAD): $(BUILD)/tools/traces/recorder/preload.o $(BUILD)/tools/traces/recorder/exec.o
	@$(LINK) -shared -o $@ $^ -pthread -ldl

# These are timed, or run inside another program.
BENCH_MAINS = $(addprefix $(BUILD)/tools/bench/,speed.o first_run.o slowest_call.o)
$(BENCH_MAINS): LEVEL =
$(BUILD)/tools/traces/recorder/preload.o $(BUILD)/tools/traces/recorder/exec.o: LEVEL = -fPIC

# ---- Unit tests: each tests/unit/NAME_test.c is a program ----

UNIT_TESTS = $(patsubst %.o,%,$(call objects_of,$(patsubst %,tests/unit/%_test.c,$(or $(ONLY),*))))
UNIT_COURSES = $(patsubst %,$(BUILD)/tests/unit/course_%.o,classic tsinghua pku ustc cmu psu)
UNIT_OBJECTS = $(BUILD)/tests/unit/unit.o $(BUILD)/tests/unit/bump.o $(UNIT_COURSES) $(DRIVER_OBJECTS) \
	$(call objects_of,tools/grade/lib/*.c) $(CLASSIC_OBJECTS) $(COURSE_BUILD)/course.o

$(UNIT_TESTS): %: %.o $(UNIT_OBJECTS)
	@$(LINK) -o $@ $^ $(LIBRARIES)

$(BUILD)/tests/%.o: QUIET = @
$(BUILD)/tests/%.o: LEVEL = -O0

# Every course's value, each under a name of its own.
$(UNIT_COURSES): $(BUILD)/tests/unit/course_%.o: driver/bind/course.c $(BUILD)/flags
	@mkdir -p $(@D)
	@$(COMPILE) -w -DCOURSE_$* -Dbuilt_course=course_$* -c -o $@ $<

# The other tests give this as TIMER. Packages copy it with the driver's objects, and have no source for it.
$(BUILD)/fixed_timer.o: $(BUILD)/tests/fixed_timer.o
	@cp $< $@

# ---- Targets ----

test: prepare $(GENERATE) $(ZIP) $(UNIT_TESTS) $(BUILD)/fixed_timer.o ## run the tests [ONLY='reader score' SLOW_TESTS=1]
	@$(call assignments,CC CFLAGS) sh tests/run.sh $(ONLY)

fuzz: ## fuzz the trace reader and mm.c with clang's libFuzzer [FUZZ_SECS=600]
	@sh tests/fuzz/run.sh $(FUZZ_SECS)

bench: prepare $(USAGE) $(BENCH_MAINS) ## measure space and speed [TRACES=DIR ONLY=space]
	@sh tools/bench/bench.sh $(ONLY)

traces: $(GENERATE) ## write the synthetic traces again
	@$(EMULATOR) $< traces

libmm.so: ## build/libmm.so: the allocator as a real program's malloc
	@sh tools/programs/build.sh build/$@

grade: ## grade a class [MMS=DIR_OR_ZIP TRACES=DIR CSV=OUT FEEDBACK=DIR LAYOUT= CHARSET= JOBS= ARGS=]
	@sh tools/grade/class.sh

handout: prepare ## build/malloclab-handout.tar: the student's starter [TRACES=DIR]
	@sh tools/package/package.sh $@

autolab: prepare ## build/autolab/: a grader for Autolab [TRACES=DIR]
	@sh tools/package/package.sh $@

gradescope: prepare $(ZIP) ## build/gradescope.zip: the same for Gradescope
	@sh tools/package/package.sh $@

dist: ## build/malloclab-VERSION.tar.gz: the whole project
	@sh tools/package/package.sh $@ $(RELEASE)

install: prepare ## install the malloclab command [PREFIX=/usr/local DESTDIR=]
	@sh tools/package/package.sh $@

uninstall: ## remove it again
	@sh tools/package/package.sh $@

# For tools/record.sh. Prints the folder of the two programs.
recorder: $(PRELOAD) $(CONVERT)
	@echo $(<D)

.PHONY: grade test fuzz bench traces libmm.so handout autolab gradescope dist install uninstall recorder
