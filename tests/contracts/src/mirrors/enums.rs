use dcs_macros::DataContract;

#[derive(DataContract, Debug, Clone, PartialEq)]
#[dcs(
    namespace = "http://schemas.datacontract.org/2004/07/Golden.Enums",
    rename_all = "lowercase"
)]
pub enum Counted {
    First = 3,
    Second,
    Third,
}

#[derive(DataContract, Debug, Clone, PartialEq)]
#[dcs(namespace = "http://schemas.datacontract.org/2004/07/Golden.Enums")]
pub enum Unmarked {
    Red,
    Green,
    Blue,
}

#[derive(DataContract, Debug, Clone, PartialEq)]
#[dcs(namespace = "http://schemas.datacontract.org/2004/07/Golden.Enums")]
#[repr(i64)]
pub enum Wide {
    Low = -5_000_000_000,
    High = 5_000_000_000,
}

#[derive(DataContract, Debug, Clone, PartialEq)]
#[dcs(namespace = "http://schemas.datacontract.org/2004/07/Golden.Enums")]
pub enum Aliased {
    One = 1,
    Two,
    #[dcs(number = 1)]
    Uno,
}

#[derive(DataContract, Debug, Clone, PartialEq)]
#[dcs(namespace = "http://schemas.datacontract.org/2004/07/Golden.Enums")]
pub enum Spelled {
    #[dcs(name = "two words")]
    A,
    #[dcs(name = "1st")]
    B,
    #[dcs(name = "<=")]
    C,
    #[dcs(name = ">=")]
    D,
    #[dcs(name = "self")]
    E,
    #[dcs(name = "Self")]
    F,
    #[dcs(name = "größe")]
    G,
}

bitflags::bitflags! {
    #[derive(DataContract, Debug, Clone, Copy, PartialEq)]
    #[dcs(namespace = "http://schemas.datacontract.org/2004/07/Golden.Enums")]
    #[dcs(flags(ANONYMOUS = "AuthAnonymous", BASIC = "AuthBasic", NTLM = "AuthNTLM", MD5 = "AuthMD5", LIVE_ID = "AuthWindowsLiveID"))]
    pub struct AuthFlags: i32 {
        const ANONYMOUS = 1;
        const BASIC = 2;
        const NTLM = 4;
        const MD5 = 16;
        const LIVE_ID = 64;
    }

    #[derive(DataContract, Debug, Clone, Copy, PartialEq)]
    #[dcs(namespace = "http://schemas.datacontract.org/2004/07/Golden.Enums", rename_all = "PascalCase")]
    #[dcs(flags(NONE, READ, WRITE, READ_WRITE, DELETE))]
    pub struct Access: u8 {
        const NONE = 0;
        const READ = 1;
        const WRITE = 2;
        const READ_WRITE = 3;
        const DELETE = 128;
    }
}

#[derive(DataContract, Debug, PartialEq)]
#[dcs(
    namespace = "http://schemas.datacontract.org/2004/07/Golden.Enums",
    rename_all = "PascalCase"
)]
pub struct Holder {
    pub counted: Counted,
    pub unmarked: Unmarked,
    pub maybe: Option<Unmarked>,
    pub wide: Wide,
    pub aliased: Aliased,
    pub spelled: Spelled,
    pub auth: AuthFlags,
    pub access: Access,
    pub many: Option<Vec<Access>>,
}
