dcs_runtime::__private::check_version!("0.0.1");

fn main() {}
