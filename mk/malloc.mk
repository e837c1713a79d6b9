# libziron-malloc.so, which replaces `malloc` under LD_PRELOAD on Linux.

MALLOC_NAME := libziron-malloc.so
MALLOC_OBJECT := $(LIBRARY)/malloc/ziron.o
MALLOC_LIBRARY := $(LIBRARY)/$(MALLOC_NAME)

.PHONY: malloc-library

malloc-library: $(MALLOC_LIBRARY)

# A core of its own: the heap alone, under the names of libc.
$(MALLOC_OBJECT): $(CORE_SOURCES) mk/malloc.mk
	@test -f $@ || rm -rf $(@D)/cargo
	@mkdir -p $(@D)
	$(CARGO) rustc --quiet --locked --lib --profile standalone --crate-type staticlib \
		--no-default-features --features libc --target-dir $(@D)/cargo \
		-- --cfg ziron_standalone --cfg ziron_preload --cap-lints allow $(OBJECT_FLAGS) -Cllvm-args=-align-all-functions=6 \
		--emit=obj=$@
	@touch -c $@

# -z now: a symbol that was bound lazily could call `malloc` from inside `malloc`.
# -z initfirst: the fork handlers are in place before another library's constructor can fork.
$(MALLOC_LIBRARY): $(MALLOC_OBJECT)
	$(CC) -shared -Wl,-soname,$(MALLOC_NAME),-Bsymbolic,--gc-sections,-z,defs,-z,nodelete,-z,relro,-z,now,-z,initfirst \
		$(LDFLAGS) $< $(LIBRARY_LIBS) -o $@

ifeq ($(shell uname -s),Linux)
library: $(MALLOC_LIBRARY)
OTHER_LIBRARIES += $(MALLOC_LIBRARY)
endif
