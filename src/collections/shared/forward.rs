//! Methods that only pass their arguments on.

/// Gives each signature a body that calls the method of the same name on a field. The bounds of a
/// `where` go in brackets.
macro_rules! forward {
    (to self.$field:tt; $(
        $(#[$meta:meta])*
        $vis:vis fn $name:ident $(<$($life:lifetime,)? $($T:ident),+>)? ($($parameters:tt)*)
            $(-> $Output:ty)? $(where [$($bounds:tt)*])?;
    )*) => {$(
        $(#[$meta])*
        #[inline]
        $vis fn $name $(<$($life,)? $($T),+>)? ($($parameters)*) $(-> $Output)?
        $(where $($bounds)*)?
        {
            $crate::collections::shared::forward!(@call $field $name $($parameters)*)
        }
    )*};
    (@call $field:tt $name:ident &mut $($rest:tt)*) => {
        $crate::collections::shared::forward!(@call $field $name $($rest)*)
    };
    (@call $field:tt $name:ident & $($life:lifetime)? $this:ident $($rest:tt)*) => {
        $crate::collections::shared::forward!(@call $field $name $this $($rest)*)
    };
    (@call $field:tt $name:ident $this:ident $(, $argument:ident: $Type:ty)*) => {
        $this.$field.$name($($argument),*)
    };
}
pub(crate) use forward;
