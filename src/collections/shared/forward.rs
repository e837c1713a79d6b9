//! Methods that only pass their arguments on.

/// Gives each signature a body that calls a method of a field, or of what a getter returns. That
/// method has the same name, unless another follows `=`. The bounds of a `where` go in brackets.
macro_rules! forward {
    (to self.$getter:ident(); $($methods:tt)*) => {
        $crate::collections::shared::forward!(@each [$getter()] $($methods)*);
    };
    (to self$(.$field:tt)+; $($methods:tt)*) => {
        $crate::collections::shared::forward!(@each [$($field).+] $($methods)*);
    };
    (@each $to:tt $(
        $(#[$meta:meta])*
        $vis:vis fn $name:ident $(<$($life:lifetime,)? $($T:ident),+>)? ($($parameters:tt)*)
            $(-> $Output:ty)? $(where [$($bounds:tt)*])? $(= $other:ident)?;
    )*) => {$(
        $(#[$meta])*
        #[inline]
        $vis fn $name $(<$($life,)? $($T),+>)? ($($parameters)*) $(-> $Output)?
        $(where $($bounds)*)?
        {
            $crate::collections::shared::forward!(@call $to [$($other)? $name] $($parameters)*)
        }
    )*};
    (@call $to:tt $names:tt &mut $($rest:tt)*) => {
        $crate::collections::shared::forward!(@call $to $names $($rest)*)
    };
    (@call $to:tt $names:tt & $($life:lifetime)? $this:ident $($rest:tt)*) => {
        $crate::collections::shared::forward!(@call $to $names $this $($rest)*)
    };
    (@call [$($to:tt)+] [$name:ident $($_own:ident)?] $this:ident $(, $argument:ident: $Type:ty)*) => {
        $this.$($to)+.$name($($argument),*)
    };
}
pub(crate) use forward;
