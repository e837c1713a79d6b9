// Pasted into the scratch copy of the crate: says which C type each Rust type must come back as.

use core::ffi::c_void;
use core::mem::MaybeUninit;
use core::ptr::NonNull;

pub trait Abi {
    /// The type as bindgen writes it.
    type C;
}

/// Compiles only if the second value has the C type of the first.
pub fn same<Rust: Abi>(_: &Rust, _: &Rust::C) {}

macro_rules! scalars {
    ($($scalar:ty),*) => {$(
        impl Abi for $scalar {
            type C = $scalar;
        }
    )*};
}

scalars!((), bool, c_void, f32, f64);
scalars!(u8, u16, u32, u64, usize, i8, i16, i32, i64, isize);

macro_rules! wrappers {
    ($($rust:ty => $c:ty),* $(,)?) => {$(
        impl<T: Abi> Abi for $rust {
            type C = $c;
        }
    )*};
}

wrappers! {
    *const T => *const T::C,
    &T => *const T::C,
    Option<&T> => *const T::C,
    *mut T => *mut T::C,
    &mut T => *mut T::C,
    Option<&mut T> => *mut T::C,
    NonNull<T> => *mut T::C,
    Option<NonNull<T>> => *mut T::C,
    MaybeUninit<T> => T::C,
}

impl<T: Abi, const N: usize> Abi for [T; N] {
    type C = [T::C; N];
}

/// Covers functions with these parameters, and with every shorter list.
macro_rules! functions {
    ($($first:ident $($rest:ident)*)?) => {
        functions!(@one $($first $($rest)*)?);
        $(functions!($($rest)*);)?
    };
    (@one $($parameter:ident)*) => {
        functions!(@as unsafe extern "C" fn($($parameter),*) -> R; $($parameter)*);
        functions!(@as extern "C" fn($($parameter),*) -> R; $($parameter)*);
    };
    (@as $function:ty; $($parameter:ident)*) => {
        impl<R: Abi, $($parameter: Abi),*> Abi for $function {
            type C = Option<unsafe extern "C" fn($($parameter::C),*) -> R::C>;
        }

        impl<R: Abi, $($parameter: Abi),*> Abi for Option<$function> {
            type C = Option<unsafe extern "C" fn($($parameter::C),*) -> R::C>;
        }
    };
}

functions!(P1 P2 P3 P4 P5 P6 P7 P8 P9 P10 P11 P12);
