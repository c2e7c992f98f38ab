use dcs_macros::DataContract;

#[derive(DataContract)]
struct Misfits {
    #[dcs(attribute, text)]
    both: i32,
    #[dcs(unwrapped)]
    alone: i32,
    #[dcs(nillable)]
    never: i32,
    #[dcs(emit_default = false)]
    quiet: i32,
    #[dcs(attribute, name = "both")]
    again: i32,
}

#[derive(DataContract)]
struct Mixed { #[dcs(text)] text: String, child: i32 }

#[derive(DataContract)]
#[dcs(choice)]
enum Branches {
    Full(i32),
    Bare,
}

fn main() {}
