//! One of two values, according to whether the work is flat or in space. Most code is generic in the
//! number of dimensions, and this type is where a choice made at run time meets it.

#[derive(Clone, Debug)]
#[macro_rules_derive(Portable!)]
pub(crate) enum ByDimension<P, S> {
    Plane(P),
    Space(S),
}

/// Evaluates one expression for whichever value a [`ByDimension`] holds.
macro_rules! in_either {
    ($either:expr, $name:pat => $body:expr) => {
        match $either {
            $crate::geometry::ByDimension::Plane($name) => $body,
            $crate::geometry::ByDimension::Space($name) => $body,
        }
    };
}
pub(crate) use in_either;
