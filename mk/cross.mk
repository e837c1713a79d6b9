# Other targets, most of them from the release archive. `make cross-ZIG_TARGET` does one.

# What runs each target's programs.
RUN_x86_64-linux-musl := qemu-x86_64 -cpu qemu64
RUN_aarch64-linux-musl := qemu-aarch64
RUN_x86-linux-musl := qemu-i386
RUN_arm-linux-musleabihf := qemu-arm
RUN_riscv64-linux-musl := qemu-riscv64
RUN_loongarch64-linux-musl := qemu-loongarch64
RUN_powerpc64le-linux-musl := qemu-ppc64le
RUN_s390x-linux-musl := qemu-s390x
# Wine's folder links to the whole disk, so it must lie outside the checkout, which cargo walks.
RUN_x86_64-windows = env WINEPREFIX="$$HOME/.wine-ziron" WINEDEBUG=-all "$$(command -v /usr/lib/wine/wine64 || echo wine)"
RUN_wasm32-wasi = env PYTHONPATH='$(call tool,pypi-folder wasmtime==50.0.1)' scripts/run_wasi.py
# Zig's baseline has LoongArch's vector unit, which qemu lacks before version 8.1.
FLAGS_loongarch64-linux-musl := -Dcpu=baseline-lsx

LINUX_CPUS := x86_64 aarch64 x86 riscv64 loongarch64 powerpc64le s390x
CROSS_TESTED := $(addprefix cross-,$(LINUX_CPUS:=-linux-musl) arm-linux-musleabihf x86_64-windows wasm32-wasi)
CROSS_LINKED := $(addprefix cross-,$(LINUX_CPUS:=-linux-gnu) arm-linux-gnueabihf x86_64-macos aarch64-macos \
	aarch64-windows x86-windows x86_64-freebsd $(addsuffix -freestanding,wasm32 x86_64 aarch64))

CROSS := $(BUILD)/cross
# Only the objects that the goals on the command line need: cross-x86-linux-musl needs x86-linux.
CROSS_GOALS := $(if $(filter cross,$(MAKECMDGOALS)),,$(MAKECMDGOALS:cross-wasi-seeds=cross-wasm32-wasi))
CROSS_TARGETS := $(or $(strip $(foreach target,$(ALL_TARGETS),$(if $(filter cross-$(target)%,$(CROSS_GOALS)),$(target)))),$(ALL_TARGETS))

# With an empty PATH, so that all of the core must come from the archive. Debug is the quickest to compile.
CROSS_BUILD = rm -rf $(CROSS)/$* && cd $(CROSS)/ziron && PATH=/nonexistent '$(abspath $(ZIG))' build -Dtarget=$* $(FLAGS_$*) \
	-Dstrip --cache-dir '$(CURDIR)/.zig-cache' --prefix '$(abspath $(CROSS)/$*)'

# $(call cross-unit-tests,RUST_TARGET,GNU_TARGET,QEMU)
cross-unit-tests = scripts/cross-rust std $1 $(CARGO) test --quiet --locked --lib --test global_allocator --features ffi \
	--target $1 --target-dir target/cross --config 'target.$1.linker="$2-gcc"' \
	--config 'target.$1.runner="qemu-$3 -L /usr/$2"'

CROSS_OTHERS := $(addprefix cross-,wasi-seeds armv6 msvc wasi-threads phones neon 32-bit)

.PHONY: cross cross-archive $(CROSS_TESTED) $(CROSS_LINKED) $(CROSS_OTHERS)

cross: $(CROSS_TESTED) $(CROSS_LINKED) $(CROSS_OTHERS) ## Test the release archive under emulators, and link its other targets

cross-archive:
	@scripts/tool debian qemu-user $(if $(filter x86_64-windows,$(CROSS_TARGETS)),wine64)
	@mkdir -p $(CROSS)
	@$(MAKE) dist TARGETS='$(CROSS_TARGETS)' ARCHIVE=$(CROSS)/ziron.tar.gz
	@rm -rf $(CROSS)/ziron && mkdir -p $(CROSS)/ziron/tests/consumers
	@tar --extract --strip-components=1 --file $(CROSS)/ziron.tar.gz --directory $(CROSS)/ziron
	@tar --create tests/{zig,c,consumers/zig/src} examples/*.c | tar --extract --directory $(CROSS)/ziron

$(CROSS_TESTED): cross-%: cross-archive
	$(CROSS_BUILD) install-tests $(if $(ONLY),-Donly=$(ONLY))
	@failed=0; for program in $(CROSS)/$*/bin/*; do \
		if output=$$($(RUN_$*) $$program 2>&1 </dev/null); then echo "$$program passed. $${output##*$$'\n'}"; \
		else echo "$$output"; echo "$$program FAILED"; failed=1; fi; done; exit $$failed

$(CROSS_LINKED): cross-%: cross-archive
	$(CROSS_BUILD) test-link

# Two runs must get different seeds, though WebAssembly has no random addresses to draw on.
cross-wasi-seeds: cross-wasm32-wasi
	'$(ZIG)' build-exe -target wasm32-wasi -fstrip -lc -Iinclude -fno-sanitize-c tests/consumers/seeds.c \
		$(CROSS)/ziron/prebuilt/wasm32-wasip1/c_library.o -femit-bin=$(CROSS)/seeds.wasm
	first=$$($(RUN_wasm32-wasi) $(CROSS)/seeds.wasm); second=$$($(RUN_wasm32-wasi) $(CROSS)/seeds.wasm); \
		test "$$first" != "$$second"

# Targets that only a build from source serves.

$(CROSS)/source/%.o: $(MAKE_OBJECT) FORCE
	@mkdir -p $(@D)
	scripts/cross-rust core $* $(MAKE_OBJECT) $(DIST)/cargo/$* $@ zig_package cross '' $*

# $(call link-consumer,PROGRAM,FLAGS,ROOT): links the Zig consumer with the rule's first prerequisite, a core.
link-consumer = '$(ZIG)' build-exe -fstrip $2 $< -femit-bin=$(CROSS)/source/$1 \
	--dep ziron -Mroot=tests/consumers/zig/src/$(or $3,main).zig -Mziron=zig/root.zig

cross-armv6: $(CROSS)/source/arm-unknown-linux-gnueabihf.o
	@scripts/tool debian qemu-user
	$(call link-consumer,armv6,-target arm-linux-musleabihf -mcpu arm1176jzf_s)
	qemu-arm -cpu arm1176 $(CROSS)/source/armv6

# What Zig's default Windows target gets where Rust has only its MSVC target, and no dlltool.
# Then two cores for Zig's own MSVC target, whose linker is stricter about their aliases. Without the
# Windows SDK that target has no bcrypt.lib.
cross-msvc: $(CROSS)/source/x86_64-pc-windows-msvc.o
	@scripts/tool debian wine64
	$(call link-consumer,msvc.exe,-target x86_64-windows-gnu -lkernel32 -lbcrypt)
	$(RUN_x86_64-windows) $(CROSS)/source/msvc.exe
	scripts/cross-rust core x86_64-pc-windows-msvc $(MAKE_OBJECT) $(DIST)/cargo/x86_64-pc-windows-msvc \
		$(CROSS)/source/second.o zig_package second '' x86_64-pc-windows-msvc
	printf 'LIBRARY bcrypt.dll\nEXPORTS\nBCryptGenRandom\n' >$(CROSS)/source/bcrypt.def
	'$(ZIG)' dlltool -m i386:x86-64 -d $(CROSS)/source/bcrypt.def -l $(CROSS)/source/bcrypt.lib
	$(call link-consumer,two-cores.exe,-target x86_64-windows-msvc $(addprefix $(CROSS)/source/,second.o bcrypt.lib))
	$(RUN_x86_64-windows) $(CROSS)/source/two-cores.exe

cross-wasi-threads: $(CROSS)/source/wasm32-wasip1-threads.o
	$(call link-consumer,threads.wasm,-target wasm32-wasi -mcpu baseline+atomics+bulk_memory -fno-single-threaded \
		--shared-memory --import-memory --export-memory --max-memory=1073741824 -fno-ubsan-rt,wasi_threads)

# Zig cannot link for these without their SDKs. So this checks only that the core takes its seeds from
# a call that older phones have.
cross-phones: $(addprefix $(CROSS)/source/,aarch64-linux-android.o aarch64-apple-ios.o)
	for object in $^; do grep -q arc4random_buf $$object; test "$$(grep -c getentropy $$object)" = 0; done

# The core's own tests, on NEON and with 32-bit pointers.

cross-neon:
	@scripts/tool debian qemu-user gcc-aarch64-linux-gnu libc6-dev-arm64-cross
	$(call cross-unit-tests,aarch64-unknown-linux-gnu,aarch64-linux-gnu,aarch64)

cross-32-bit:
	@scripts/tool debian qemu-user gcc-i686-linux-gnu libc6-dev-i386-cross
	$(call cross-unit-tests,i686-unknown-linux-gnu,i686-linux-gnu,i386)
