//! The instruction that enters the kernel, for each processor. It leaves `errno` alone, never
//! allocates, and on these processors needs no libc.

/// Makes a system call, and returns its result or its error number.
///
/// # Safety
///
/// Whatever that call needs.
#[inline]
pub(super) unsafe fn call<const N: usize>(number: u32, given: [usize; N]) -> Result<usize, u32> {
    let mut arguments = [0; 6];
    arguments[..N].copy_from_slice(&given);
    // SAFETY: the arguments suit the call, which ignores those past its own.
    let result = unsafe { enter(number as usize, arguments) };
    match result.wrapping_neg() {
        error @ 1..4096 => Err(error as u32),
        _ => Ok(result),
    }
}

/// Defines `enter` from the first arm whose condition holds, or else from the last.
macro_rules! first_of {
    (else $item:item) => { $item };
    ($condition:meta => $item:item $($rest:tt)+) => {
        #[cfg($condition)]
        $item
        #[cfg(not($condition))]
        first_of! { $($rest)+ }
    };
}

first_of! {
    all(target_arch = "x86_64", target_pointer_width = "64") =>
    unsafe fn enter(mut result: usize, [a, b, c, d, e, f]: [usize; 6]) -> usize {
        // SAFETY: the arguments suit the call, and are in the registers of the kernel's convention.
        unsafe {
            core::arch::asm!("syscall", inout("rax") result, in("rdi") a, in("rsi") b, in("rdx") c,
                in("r10") d, in("r8") e, in("r9") f, out("rcx") _, out("r11") _,
                options(nostack));
        }
        result
    }

    target_arch = "x86" =>
    unsafe fn enter(number: usize, [a, b, c, d, e, f]: [usize; 6]) -> usize {
        let spilled = [d, f, number];
        let result;
        // SAFETY: the arguments suit the call. The compiler keeps `esi` and `ebp`, so they are put back.
        unsafe {
            core::arch::asm!("push ebp", "push esi", "mov esi, [eax]", "mov ebp, [eax + 4]",
                "mov eax, [eax + 8]", "int 0x80", "pop esi", "pop ebp",
                inout("eax") spilled.as_ptr() => result,
                in("ebx") a, in("ecx") b, in("edx") c, in("edi") e);
        }
        result
    }

    all(target_arch = "aarch64", target_pointer_width = "64") =>
    unsafe fn enter(number: usize, [mut result, b, c, d, e, f]: [usize; 6]) -> usize {
        // SAFETY: the arguments suit the call, and are in the registers of the kernel's convention.
        unsafe {
            core::arch::asm!("svc 0", in("x8") number, inout("x0") result, in("x1") b, in("x2") c,
                in("x3") d, in("x4") e, in("x5") f, options(nostack));
        }
        result
    }

    target_arch = "arm" =>
    unsafe fn enter(number: usize, [mut result, b, c, d, e, f]: [usize; 6]) -> usize {
        // SAFETY: the arguments suit the call. Thumb code keeps `r7` for itself, so it is put back.
        unsafe {
            core::arch::asm!("push {{r7}}", "mov r7, r12", "svc 0", "pop {{r7}}", in("r12") number,
                inout("r0") result, in("r1") b, in("r2") c, in("r3") d, in("r4") e, in("r5") f);
        }
        result
    }

    target_arch = "riscv64" =>
    unsafe fn enter(number: usize, [mut result, b, c, d, e, f]: [usize; 6]) -> usize {
        // SAFETY: the arguments suit the call, and are in the registers of the kernel's convention.
        unsafe {
            core::arch::asm!("ecall", in("a7") number, inlateout("a0") result, in("a1") b, in("a2") c,
                in("a3") d, in("a4") e, in("a5") f, clobber_abi("C"), options(nostack));
        }
        result
    }

    target_arch = "loongarch64" =>
    unsafe fn enter(number: usize, [mut result, b, c, d, e, f]: [usize; 6]) -> usize {
        // SAFETY: the arguments suit the call, and are in the registers of the kernel's convention.
        unsafe {
            core::arch::asm!("syscall 0", in("$a7") number, inlateout("$a0") result, in("$a1") b, in("$a2") c,
                in("$a3") d, in("$a4") e, in("$a5") f, clobber_abi("C"), options(nostack));
        }
        result
    }

    target_arch = "s390x" =>
    unsafe fn enter(number: usize, [mut result, b, c, d, e, f]: [usize; 6]) -> usize {
        // SAFETY: the arguments suit the call, and are in the registers of the kernel's convention.
        unsafe {
            core::arch::asm!("svc 0", in("r1") number, inout("r2") result, in("r3") b, in("r4") c,
                in("r5") d, in("r6") e, in("r7") f, options(nostack));
        }
        result
    }

    else
    unsafe fn enter(number: usize, [a, b, c, d, e, f]: [usize; 6]) -> usize {
        use core::ffi::{c_int, c_long};
        #[link(name = "c")]
        unsafe extern "C" {
            fn syscall(number: c_long, ...) -> c_long;
            fn __errno_location() -> *mut c_int;
        }
        // SAFETY: the arguments suit the call, and `errno` is this thread's.
        unsafe {
            let errno = __errno_location();
            let before = *errno;
            match syscall(number as c_long, a, b, c, d, e, f) {
                -1 => -errno.replace(before) as usize,
                result => result as usize,
            }
        }
    }
}
