//! .NET's `char`.

/// One UTF-16 code unit, which is what .NET's `char` is. It may be half of a surrogate pair.
///
/// ```
/// use dcs_runtime::Char;
///
/// assert_eq!(Char::new('A'), Some(Char(65)));
/// assert_eq!(Char(0xD83D).to_char(), None);
/// ```
#[derive(Debug, Clone, Copy, Default, PartialEq, Eq, Hash, PartialOrd, Ord)]
#[cfg_attr(feature = "serde", derive(serde::Serialize, serde::Deserialize))]
pub struct Char(pub u16);

impl Char {
    /// The unit for `character`, unless that takes two.
    pub fn new(character: char) -> Option<Self> {
        u16::try_from(u32::from(character)).ok().map(Self)
    }

    /// The character, unless this is half of a surrogate pair.
    pub fn to_char(self) -> Option<char> {
        char::from_u32(self.0.into())
    }
}

impl From<u16> for Char {
    fn from(unit: u16) -> Self {
        Self(unit)
    }
}
