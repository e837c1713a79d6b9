# The C library, and its installation. CMakeLists.txt makes the same libraries, with the same flags.

PREFIX ?= /usr/local
LIBDIR ?= $(PREFIX)/lib
INCLUDEDIR ?= $(PREFIX)/include
PRINTERS = $(PREFIX)/share/ziron/ziron_printers.py

C_WARNINGS := -Wall -Wextra -pedantic -Werror
CORE_SOURCES := Cargo.toml Cargo.lock build.rs $(shell find src -name '*.rs')
HEADERS := $(wildcard include/*.h)
LIBRARY := $(BUILD)/lib
OBJECT := $(LIBRARY)/ziron.o
STATIC_LIBRARY := $(LIBRARY)/libziron.a
# Intel's Skylake family does not cache a decoded jump that crosses a 32-byte boundary.
OBJECT_FLAGS := $(if $(filter x86_64 amd64 i%86,$(shell uname -m)),-Cllvm-args=-x86-branches-within-32B-boundaries)
# What a program that links the static library needs besides.
LIBRARY_LIBS := -pthread

# Raised only if a program built against an older library would break.
ABI_VERSION := 0
LINK_NAME := libziron.so
SONAME := $(LINK_NAME).$(ABI_VERSION)
SHARED_NAME := $(LINK_NAME).$(VERSION)
# -z nodelete: the heap, with the blocks that are still live in it, outlasts a dlclose.
SHARED_FLAGS := -Wl,-soname,$(SONAME) -Wl,--version-script=packaging/c/exports.map \
	-Wl,--gc-sections,-z,defs,-z,nodelete,-z,relro,-z,now
SHARED_LIBRARY := $(LIBRARY)/$(SHARED_NAME)

.PHONY: library install uninstall

library: $(STATIC_LIBRARY) $(SHARED_LIBRARY) ## Build the C libraries in build/lib

# One object with only the crate's own symbols, where a Rust staticlib would bring its runtime.
# Cargo does not know of the object, and would not make it again if it went missing.
$(OBJECT): $(CORE_SOURCES) mk/library.mk
	@test -f $@ || rm -rf $(LIBRARY)/cargo
	@mkdir -p $(@D)
	$(CARGO) rustc --quiet --locked --lib --profile standalone --crate-type staticlib \
		--no-default-features --features capi,libc --target-dir $(LIBRARY)/cargo \
		-- --cfg ziron_standalone --cap-lints allow $(OBJECT_FLAGS) --emit=obj=$@
	@touch -c $@

$(STATIC_LIBRARY): $(OBJECT)
	@rm -f $@
	$(AR) rcs $@ $<

$(SHARED_LIBRARY): $(OBJECT) packaging/c/exports.map
	$(CC) -shared $(SHARED_FLAGS) $(LDFLAGS) $< $(LIBRARY_LIBS) -o $@

TEMPLATES := pkgconfig/ziron.pc cmake/ziron/ziron-config.cmake cmake/ziron/ziron-config-version.cmake
PLACEHOLDERS := PREFIX LIBDIR INCLUDEDIR VERSION SONAME SHARED_NAME LIBRARY_LIBS

install: library ## Install the C library under PREFIX, staged in DESTDIR
	@for folder in '$(PREFIX)' '$(LIBDIR)' '$(INCLUDEDIR)'; do [[ $$folder/ == /* ]] || \
		{ echo "$$folder: PREFIX, LIBDIR and INCLUDEDIR must be absolute paths" >&2; exit 1; }; done
	install -d '$(DESTDIR)$(INCLUDEDIR)' '$(DESTDIR)$(LIBDIR)'/{pkgconfig,cmake/ziron}
	install -m 644 $(HEADERS) '$(DESTDIR)$(INCLUDEDIR)'
	install -m 644 $(STATIC_LIBRARY) '$(DESTDIR)$(LIBDIR)'
	install -m 755 $(SHARED_LIBRARY) $(OTHER_LIBRARIES) '$(DESTDIR)$(LIBDIR)'
	install -D -m 644 debuggers/ziron_printers.py '$(DESTDIR)$(PRINTERS)'
	ln -sf $(SHARED_NAME) '$(DESTDIR)$(LIBDIR)/$(SONAME)'
	ln -sf $(SONAME) '$(DESTDIR)$(LIBDIR)/$(LINK_NAME)'
	@umask 022; for file in $(TEMPLATES); do \
		sed $(foreach name,$(PLACEHOLDERS),-e 's|@$(name)@|$(subst &,\&,$($(name)))|g') \
			packaging/c/$${file##*/}.in >'$(DESTDIR)$(LIBDIR)'/$$file; done

uninstall: ## Remove what `make install` put there
	rm -f $(foreach file,$(notdir $(HEADERS)),'$(DESTDIR)$(INCLUDEDIR)/$(file)') \
		$(foreach file,libziron.a $(SHARED_NAME) $(SONAME) $(LINK_NAME) $(notdir $(OTHER_LIBRARIES)) $(TEMPLATES),'$(DESTDIR)$(LIBDIR)/$(file)')
	rm -f '$(DESTDIR)$(PRINTERS)'
	rm -df '$(DESTDIR)$(LIBDIR)/cmake/ziron' '$(DESTDIR)$(PREFIX)/share/ziron'
