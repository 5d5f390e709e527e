//! The macros that make a type portable. They give nothing in a build without the window.

/// Implements `Portable` for a struct or an enum, field by field. A tuple may have one or two fields.
macro_rules! Portable {
    ($(#[$_meta:meta])* $_vis:vis $kind:ident $name:ident <const $d:ident: usize $(= $_default:literal)?> $body:tt $(;)?) => {
        Portable!(@impl [const $d: usize] $name<$d>, $kind $body);
    };
    ($(#[$_meta:meta])* $_vis:vis $kind:ident $name:ident <$($part:ident),+> $body:tt) => {
        Portable!(@impl [$($part: $crate::portable::Portable),+] $name<$($part),+>, $kind $body);
    };
    ($(#[$_meta:meta])* $_vis:vis $kind:ident $name:ident $body:tt $(;)?) => {
        Portable!(@impl [] $name, $kind $body);
    };
    (@impl [$($generics:tt)*] $type:ty, struct { $($(#[$_meta:meta])* $_vis:vis $field:ident: $_type:ty),* $(,)? }) => {
        #[cfg(feature = "gui")]
        impl<$($generics)*> $crate::portable::Portable for $type {
            fn pack(&self, packer: &mut $crate::portable::Packer) {
                $(packer.put(&self.$field);)*
            }
            fn unpack(unpacker: &mut $crate::portable::Unpacker) -> Self {
                Self { $($field: unpacker.take()),* }
            }
        }
    };
    (@impl [$($generics:tt)*] $type:ty, struct ($_vis:vis $inner:ty)) => {
        portable_as!([$($generics)*] for $type => $inner, |own| own.0, Self);
    };
    (@impl [$($generics:tt)*] $type:ty, enum { $(
        $(#[$_meta:meta])* $variant:ident
        $(($(#[$_tuple_meta:meta])* $first:ty $(, $second:ty)? $(,)?))?
        $({ $($(#[$_field_meta:meta])* $field:ident: $_type:ty),* $(,)? })?
    ),* $(,)? }) => {
        #[cfg(feature = "gui")]
        const _: () = {
            enum Tag { $($variant),* }
            impl<$($generics)*> $crate::portable::Portable for $type {
                fn pack(&self, packer: &mut $crate::portable::Packer) {
                    match self {$(
                        Self::$variant $((Portable!(@bind first: $first) $(, Portable!(@bind second: $second))?))? $({ $($field),* })? => {
                            packer.put(&(Tag::$variant as u8));
                            $(packer.put::<$first>(first); $(packer.put::<$second>(second);)?)?
                            $($(packer.put($field);)*)?
                        }
                    )*}
                }
                fn unpack(unpacker: &mut $crate::portable::Unpacker) -> Self {
                    match [$(Tag::$variant),*][usize::from(unpacker.take::<u8>())] {$(
                        Tag::$variant => Self::$variant $((unpacker.take::<$first>() $(, unpacker.take::<$second>())?))? $({ $($field: unpacker.take()),* })?,
                    )*}
                }
            }
        };
    };
    (@bind $name:ident: $_type:ty) => { $name };
}

/// Implements `Portable` for a type that is sent as another, and made anew from that.
macro_rules! portable_as {
    ($([$($generics:tt)*])? for $type:ty => $sent:ty, |$own:pat_param| $send:expr, $make:expr) => {
        #[cfg(feature = "gui")]
        impl<$($($generics)*)?> $crate::portable::Portable for $type {
            fn pack(&self, packer: &mut $crate::portable::Packer) {
                let $own = self;
                packer.put::<$sent>(&$send);
            }
            fn unpack(unpacker: &mut $crate::portable::Unpacker) -> Self {
                let make: fn($sent) -> Self = $make;
                make(unpacker.take())
            }
        }
    };
}
