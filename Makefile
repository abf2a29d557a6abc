# malloclab. `make` builds ./mdriver from mm.c; `make help` lists the rest.

# ---- Settings: give them on the command line, as in `make MM=variants/buddy.c` ----

MM = mm.c
MMFLAGS =
COURSE = classic
BITS =
CFLAGS = -O2 -g
LDFLAGS =
TRACES =

# File names reach the scripts through the environment, exactly as typed.
TEXT_SETTINGS = MM MMFLAGS TRACES
$(foreach name,$(TEXT_SETTINGS),$(eval override $(name) := $$(value $(name))))
export $(TEXT_SETTINGS) CC COURSE BITS

ALL_CFLAGS = $(CFLAGS) $(if $(BITS),-m$(BITS)) -I. -DCOURSE_$(COURSE)
OUR_CFLAGS = $(ALL_CFLAGS) -std=c11 -D_GNU_SOURCE -Wall -Wextra

# ---- The kit: the driver's objects, in a folder of their own for each choice of settings ----

quote = '$(subst ','\'',$(1))'
KIT := build/kit-$(firstword $(shell \
	{ echo $(call quote,$(CC) $(ALL_CFLAGS) $(LDFLAGS)); $(CC) --version; cat config.h; } 2>&1 | cksum))

LIB_SOURCES = memlib.c fsecs.c fcyc.c clock.c $(filter-out driver/allocator.c,$(wildcard driver/*.c))
LIB_OBJECTS = $(addprefix $(KIT)/lib/,$(notdir $(LIB_SOURCES:.c=.o)))
KIT_FILES = $(KIT)/settings.sh $(KIT)/mdriver.o $(LIB_OBJECTS)
TRACE_OBJECTS = $(addprefix $(KIT)/lib/,trace.o outfile.o interrupt.o util.o)

mdriver: $(KIT_FILES) FORCE
	@sh tools/link.sh $(KIT) $@ "$$MM" "$$MMFLAGS"

kit: $(KIT_FILES)
	@echo $(KIT)

$(KIT)/settings.sh: tools/configure.sh
	@CFLAGS=$(call quote,$(ALL_CFLAGS)) LDFLAGS=$(call quote,$(LDFLAGS)) sh tools/configure.sh $(KIT)

define compile
@mkdir -p $(@D)
@$(if $(findstring s,$(firstword -$(MAKEFLAGS))),:,echo) $(CC) $<
@$(CC) $(OUR_CFLAGS) -MMD -MP -c -o $@ $<
endef

$(KIT)/lib/%.o: driver/%.c | $(KIT)/settings.sh
	$(compile)
$(KIT)/lib/%.o: %.c | $(KIT)/settings.sh
	$(compile)
$(KIT)/%.o: %.c | $(KIT)/settings.sh
	$(compile)

-include $(wildcard $(KIT)/*.d $(KIT)/*/*.d $(KIT)/*/*/*.d)

# ---- Traces ----

traces: $(KIT)/gentraces
	@. $(KIT)/settings.sh && $$EMULATOR $< traces

$(KIT)/gentraces: $(KIT)/tools/gentraces.o $(TRACE_OBJECTS)
	@$(CC) $(ALL_CFLAGS) -o $@ $^ $(LDFLAGS)

recorder: build/recorder/preload.so build/recorder/convert

build/recorder/preload.so: tools/recorder/preload.c tools/recorder/event.h
	@mkdir -p $(@D)
	@$(CC) $(OUR_CFLAGS) -shared -fPIC -o $@ $< -pthread -ldl

build/recorder/convert: $(KIT)/tools/recorder/convert.o $(TRACE_OBJECTS)
	@mkdir -p $(@D)
	@$(CC) $(ALL_CFLAGS) -o $@ $^ $(LDFLAGS)

clean:
	rm -rf build mdriver

.PHONY: kit traces recorder clean FORCE
.DELETE_ON_ERROR:
