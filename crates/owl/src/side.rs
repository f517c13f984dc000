//! The two domains of OWL 2, for which many constructors come in pairs.

/// The domain that a property, an expression or an axiom is about.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub enum Side {
    /// Individuals: classes and object properties.
    Object,
    /// Literals: data ranges and data properties.
    Data,
}

impl Side {
    /// [`Data`](Self::Data) if the condition holds, and else [`Object`](Self::Object).
    pub fn data_if(condition: bool) -> Self {
        if condition { Self::Data } else { Self::Object }
    }

    /// The one of a pair that belongs to this side.
    pub fn choose<T>(self, object: T, data: T) -> T {
        match self {
            Self::Object => object,
            Self::Data => data,
        }
    }
}
